import { getCallPath, locateCall } from './call-path.ts'
import type { QueryFacts } from './facts/collector.ts'
import { NO_COST } from './facts/cost.ts'
import type { Load } from './facts/load.ts'
import { findIgnoreComment, type CommentsIn } from './comments.ts'
import type { Comparison } from './comparison.ts'
import type { Audit, Finding, RuleId, Silenced } from './finding.ts'
import { measureImpact, rankImpact, type Impact } from './impact.ts'
import { redactKey } from './keys/redact.ts'
import { findCallingPackage, formatLocation, type Locate } from './places/locations.ts'
import { advisePersonalData } from './phrases.ts'
import type { Rule, Severity, Violation } from './rule.ts'
import { isIgnored, type Settings } from './settings.ts'
import type { SourceAnswers } from './source-answers.ts'
import { formatText, listGeneralParts } from './wording.ts'

export interface JudgeOptions {
  settings: Settings
  locate: Locate
  source?: SourceAnswers
  commentsIn?: CommentsIn
  comparison?: Comparison
  routeFiles?: string[]
  hydrationFailed?: boolean
  /** For a navigation, whether the app renders on a server too. */
  hasServer?: boolean
  isReadElsewhere?: Load['isReadElsewhere']
  settled: boolean
}

export interface Judgement extends Pick<JudgeOptions, 'settings' | 'commentsIn'> {
  findings: Finding[]
  load: Load
  /** The query behind each finding that has one. */
  subjects: Map<Finding, QueryFacts>
  /** The queries with a finding that `ignore`, `meta` or a comment withheld. */
  ignored: Set<QueryFacts>
  silenced: Silenced[]
  faultyComments: Set<string>
}

export function startJudgement(load: Load, { settings, commentsIn }: JudgeOptions): Judgement {
  return {
    settings,
    commentsIn,
    findings: [],
    load,
    subjects: new Map(),
    ignored: new Set(),
    silenced: [],
    faultyComments: new Set(),
  }
}

/** Whether the settings or a comment keep a violation from being a finding. The judgement notes which. */
export function withhold(judgement: Judgement, rule: RuleId, violation: Violation, query?: QueryFacts): boolean {
  const { settings, commentsIn, load } = judgement
  if (query && isIgnored(query, rule, settings)) {
    judgement.ignored.add(query)
    return true
  }
  if (settings.rules[rule] === 'off') return true
  const places = locateCall(violation.site, load, { from: violation.from, key: query?.key })
  const path = getCallPath(places)
  for (const fault of path.flatMap(({ file }) => commentsIn?.(file).faults ?? [])) judgement.faultyComments.add(fault)
  const comment = findIgnoreComment(rule, path, commentsIn)
  if (!comment) return false
  const queryKey = redactKey(query?.key ?? [])
  judgement.silenced.push({ rule, cause: violation.cause, queryKey, location: places.location, reason: comment.reason })
  if (query) judgement.ignored.add(query)
  return true
}

function getSeverity(
  { id, severity }: Rule<RuleId>,
  impact: Impact | undefined,
  { rules, minImpact }: Settings,
): Severity {
  const isBelow = impact && minImpact && rankImpact(impact) > rankImpact(minImpact)
  return isBelow ? 'warn' : ((rules[id] ?? severity) as Severity)
}

/** Locates a rule's violation and makes it a finding, unless it is withheld. Returns whether it did. */
export function addFinding(
  judgement: Judgement,
  rule: Rule<RuleId>,
  violation: Violation,
  query?: QueryFacts,
): boolean {
  if (withhold(judgement, rule.id, violation, query)) return false
  const { load } = judgement
  const { site, related, cause, difference, cost, count, summary, detail = '', sharedFix } = violation
  const fix = [violation.fix, query ? advisePersonalData(rule, query, load) : '']
  const { location, callers, helpers } = locateCall(site, load, { from: violation.from, key: query?.key })
  const relatedLocation = locateCall(related?.site, load, {
    key: related?.key ?? difference?.prefetchedKey ?? query?.key,
  }).location
  const fileToChange =
    violation.fixAt && { related: relatedLocation?.file, route: load.routeFiles?.[0] }[violation.fixAt]
  const queries = violation.rows ?? (query && rule.reportsFetch ? [query] : [])
  const measured = queries.length > 0 && !load.isTest ? measureImpact(queries, load) : {}
  const impact = violation.failsRender && !load.isTest ? 'render-failed' : measured.impact
  const finding: Finding = {
    rule: rule.id,
    cause,
    severity: getSeverity(rule, impact, judgement.settings),
    queryKey: redactKey(query?.key ?? []),
    audience: query?.audience,
    location,
    package: location ? undefined : findCallingPackage(site),
    callers,
    helpers,
    related: related && relatedLocation && { label: related.label, location: relatedLocation },
    difference,
    // A test's query functions are usually mocks, whose cost says nothing.
    cost:
      load.isTest || !cost ? undefined : { ...cost, ...(measured.roundTrips && { roundTrips: measured.roundTrips }) },
    impact,
    regions: measured.regions,
    count,
    message: formatText([summary, detail]),
    fix: formatText(fix),
    sharedFix,
    fixIn: fileToChange === location?.file ? undefined : fileToChange,
    summary: listGeneralParts(summary).join(' '),
    detail: listGeneralParts(detail).join(' '),
    fixParts: listGeneralParts(fix),
  }
  judgement.findings.push(finding)
  if (query) judgement.subjects.set(finding, query)
  return true
}

/** What the comments did, as an audit tells it. */
export function summarizeComments({ silenced, faultyComments }: Judgement): Pick<Audit, 'silenced' | 'faultyComments'> {
  return {
    ...(silenced.length > 0 && { silenced }),
    ...(faultyComments.size > 0 && { faultyComments: [...faultyComments] }),
  }
}

/** Errors first, then by what the visitor saw, and then the most costly. A dev server's times differ from run to run, so they decide nothing. */
export function compareFindings(a: Finding, b: Finding): number {
  const formatPlace = ({ location }: Finding): string => (location ? formatLocation(location) : '')
  const [one, other] = [a.cost ?? NO_COST, b.cost ?? NO_COST]
  return (
    a.severity.localeCompare(b.severity, 'en') ||
    rankImpact(a.impact) - rankImpact(b.impact) ||
    (other.roundTrips ?? 1) - (one.roundTrips ?? 1) ||
    other.requests - one.requests ||
    other.bytes - one.bytes ||
    formatPlace(a).localeCompare(formatPlace(b), 'en', { numeric: true })
  )
}
