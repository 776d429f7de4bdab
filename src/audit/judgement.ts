import type { QueryFacts } from './facts/collector.ts'
import type { Comparison } from './comparison.ts'
import { DEFAULT_SEVERITIES, type Finding, type RuleId } from './finding.ts'
import { redactKey } from './keys/redact.ts'
import { callingPackage, formatLocation, type Locate } from './places/locations.ts'
import { personalAdvice } from './phrases.ts'
import type { Load, Verdict } from './rule.ts'
import { isIgnored, type Settings } from './settings.ts'
import type { SourceAnswers } from './source-answers.ts'

export interface JudgeOptions {
  settings: Settings
  locate: Locate
  source?: SourceAnswers
  comparison?: Comparison
  settled: boolean
}

export interface Judgement {
  findings: Finding[]
  load: Load
  /** The query behind each finding that has one. */
  subjects: Map<Finding, QueryFacts>
  /** The queries with a finding that `ignore` or `meta` withheld. */
  ignored: Set<QueryFacts>
}

export function startJudgement(load: Load): Judgement {
  return { findings: [], load, subjects: new Map(), ignored: new Set() }
}

/** Locates a rule's verdict and makes it a finding, unless the settings withhold it. Returns whether it did. */
export function addFinding(judgement: Judgement, rule: RuleId, verdict: Verdict, query?: QueryFacts): boolean {
  const { settings, locate } = judgement.load
  if (query && isIgnored(query, rule, settings)) {
    judgement.ignored.add(query)
    return false
  }
  const severity = settings.rules[rule] ?? DEFAULT_SEVERITIES[rule]
  if (severity === 'off') return false
  const { site, from, related, cause, ...text } = verdict
  const path = locate(site)
  const start = from ? path.findIndex((location) => formatLocation(location) === formatLocation(from)) : 0
  const [location, ...callers] = from && start < 0 ? [from] : path.slice(start)
  const [relatedLocation] = locate(related?.site)
  const finding: Finding = {
    rule,
    cause,
    severity,
    queryKey: redactKey(query?.key ?? []),
    audience: query?.audience,
    location,
    package: location ? undefined : callingPackage(site),
    callers: callers.length > 0 ? callers : undefined,
    related: related && relatedLocation && { label: related.label, location: relatedLocation },
    ...text,
    fix: text.fix + (query ? personalAdvice(rule, query) : ''),
  }
  judgement.findings.push(finding)
  if (query) judgement.subjects.set(finding, query)
  return true
}
