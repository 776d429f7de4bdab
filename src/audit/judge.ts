import { collect, type Facts, type QueryFacts } from './collector.ts'
import type { Library, QueryKey } from './events.ts'
import { sidesOf, type Evidence } from './evidence.ts'
import { DEFAULT_SEVERITIES, type Finding, type RuleId } from './finding.ts'
import { coldFetch, reachedBrowser, readBehind } from './history.ts'
import { entryMatches } from './keys/match.ts'
import { redactKey } from './keys/redact.ts'
import type { Locate } from './locations.ts'
import { pairMismatches } from './pairing.ts'
import type { Load, Rule, Verdict } from './rule.ts'
import { keyMismatch } from './rules/key-mismatch.ts'
import { lossySerialization } from './rules/lossy-serialization.ts'
import { lostPrefetch } from './rules/lost-prefetch.ts'
import { missingPrefetch } from './rules/missing-prefetch.ts'
import { oversizedPrefetch } from './rules/oversized-prefetch.ts'
import { refetchAfterHydration } from './rules/refetch-after-hydration.ts'
import { sharedQueryClient } from './rules/shared-query-client.ts'
import { streamedWithoutSuspense } from './rules/streamed-without-suspense.ts'
import { unusedPrefetch } from './rules/unused-prefetch.ts'
import { waterfall } from './rules/waterfall.ts'
import type { Settings } from './settings.ts'
import type { SourceAnswers } from './source-answers.ts'

/** One mistake is one finding: the first of these rules that applies is the whole story of a query. */
const EXPLAINING_RULES: [RuleId, Rule][] = [
  ['key-mismatch', keyMismatch],
  ['lost-prefetch', lostPrefetch],
  ['missing-prefetch', missingPrefetch],
  ['waterfall', waterfall],
  ['unused-prefetch', unusedPrefetch],
]

/** A prefetch that reaches its reader can still have any of these faults. */
const FURTHER_RULES: [RuleId, Rule][] = [
  ['refetch-after-hydration', refetchAfterHydration],
  ['streamed-without-suspense', streamedWithoutSuspense],
  ['oversized-prefetch', oversizedPrefetch],
  ['lossy-serialization', lossySerialization],
]

const LATEST_LIBRARY: Library = { adapter: 'react', major: 5, hasQueryMethod: true }

export interface JudgeOptions {
  settings: Settings
  locate: Locate
  source?: SourceAnswers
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

function isIgnored(query: QueryFacts, rule: RuleId, { ignore }: Settings): boolean {
  return (
    query.optedOut || ignore.some((entry) => (entry.rules?.includes(rule) ?? true) && entryMatches(entry, query.key))
  )
}

function firstRenderTest(evidence: Evidence, facts: Facts): Load['isNeeded'] {
  return (query, fetch) => {
    if (query.server.reads.some(({ enabled }) => enabled)) return true
    const read = readBehind(query, fetch)
    if (evidence.kind === 'page' || read?.after) return false
    if (evidence.kind === 'test' || !evidence.firstCommitOnly) return true
    const client = facts.clients.browser.get(fetch.client)
    // Vue and Solid subscribe while they render, so their first commit cannot be told from later ones.
    return client?.library.adapter !== 'react' || (read?.order ?? 0) < (client.mount?.order ?? Infinity)
  }
}

function describeLoad(evidence: Evidence, options: JudgeOptions): Load {
  const facts = collect(sidesOf(evidence))
  const clients = [...facts.clients.browser.values(), ...facts.clients.server.values()]
  const isNeeded = firstRenderTest(evidence, facts)
  const intended = pairMismatches({ ...facts, isNeeded, locate: options.locate }, (prefetch) =>
    isIgnored(prefetch, 'unused-prefetch', options.settings),
  )
  const hydrates = [...facts.queries.values()].some(reachedBrowser)
  return {
    ...facts,
    ...options,
    library: clients[0]?.library ?? LATEST_LIBRARY,
    isNeeded,
    sawServerRender: evidence.kind === 'page',
    hydrates,
    sendsState: hydrates || evidence.kind !== 'page' || clients.some(({ dehydrations }) => dehydrations.length > 0),
    intended,
    misdirected: new Set(intended.values()),
    reportedFetches: new Set(),
  }
}

function toFinding(rule: RuleId, key: QueryKey, verdict: Verdict, { settings, locate }: Load): Finding | undefined {
  const severity = settings.rules[rule] ?? DEFAULT_SEVERITIES[rule]
  if (severity === 'off') return undefined
  const { site, related, cause, ...text } = verdict
  const [location, ...callers] = locate(site)
  const [relatedLocation] = locate(related?.site)
  return {
    rule,
    cause,
    severity,
    queryKey: redactKey(key),
    location,
    callers: callers.length > 0 ? callers : undefined,
    related: related && relatedLocation && { label: related.label, location: relatedLocation },
    ...text,
  }
}

function* verdictsOn(query: QueryFacts, load: Load): Generator<[RuleId, Verdict]> {
  for (const [id, rule] of EXPLAINING_RULES) {
    const verdict = rule(query, load)
    if (verdict) return yield [id, verdict]
  }
  if (load.misdirected.has(query)) return
  for (const [id, rule] of FURTHER_RULES) {
    const verdict = rule(query, load)
    if (verdict) yield [id, verdict]
  }
}

export function judge(evidence: Evidence, options: JudgeOptions): Judgement {
  const load = describeLoad(evidence, options)
  const findings = sharedQueryClient(load).flatMap(
    (verdict) => toFinding('shared-query-client', [], verdict, load) ?? [],
  )
  const ignored = new Set<QueryFacts>()
  const subjects = new Map<Finding, QueryFacts>()
  // In the order of their fetches, so that a waterfall's source is judged before it.
  const inOrder = [...load.queries.values()]
    .map((query) => ({ query, order: coldFetch(query)?.order ?? Number.MAX_SAFE_INTEGER }))
    .sort((a, b) => a.order - b.order)
  for (const { query } of inOrder) {
    for (const [rule, verdict] of verdictsOn(query, load)) {
      if (isIgnored(query, rule, load.settings)) {
        ignored.add(query)
        continue
      }
      const finding = toFinding(rule, query.key, verdict, load)
      if (!finding) continue
      findings.push(finding)
      subjects.set(finding, query)
      if (coldFetch(query)) load.reportedFetches.add(query.id)
    }
  }
  return { findings: findings.sort((a, b) => a.severity.localeCompare(b.severity, 'en')), load, subjects, ignored }
}
