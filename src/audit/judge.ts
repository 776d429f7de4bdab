import type { QueryFacts } from './facts/collector.ts'
import { compareFindings } from './facts/cost.ts'
import type { Evidence } from './facts/evidence.ts'
import type { RuleId } from './finding.ts'
import { findColdFetch } from './facts/history.ts'
import { addFinding, startJudgement, type Judgement, type JudgeOptions } from './judgement.ts'
import { describeLoad } from './facts/load.ts'
import type { Load, PageRule, Rule, Violation } from './rule.ts'
import { answerDiffers } from './rules/answer-differs.ts'
import { keyMismatch } from './rules/key-mismatch.ts'
import { lossySerialization } from './rules/lossy-serialization.ts'
import { lostPrefetch } from './rules/lost-prefetch.ts'
import { missingPrefetch } from './rules/missing-prefetch.ts'
import { oversizedPage, oversizedPrefetch } from './rules/oversized-prefetch.ts'
import { privateData } from './rules/private-data.ts'
import { queryPerRow } from './rules/query-per-row.ts'
import { refetchAfterHydration } from './rules/refetch-after-hydration.ts'
import { serialPrefetch } from './rules/serial-prefetch.ts'
import { serverRetry } from './rules/server-retry.ts'
import { sharedQueryClient } from './rules/shared-query-client.ts'
import { streamedWithoutSuspense } from './rules/streamed-without-suspense.ts'
import { unusedPrefetch } from './rules/unused-prefetch.ts'
import { waterfall, waterfallOnServer } from './rules/waterfall.ts'
import { isIgnored } from './settings.ts'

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

/** These weigh several queries together. */
const PAGE_RULES: [RuleId, PageRule][] = [
  ['serial-prefetch', serialPrefetch],
  ['waterfall', waterfallOnServer],
  ['server-retry', serverRetry],
  ['oversized-prefetch', oversizedPage],
]

/** These would have each row of a list prefetched, or started sooner, where one request for all is the fix. */
const NOT_FOR_ROWS: RuleId[] = ['missing-prefetch', 'waterfall', 'serial-prefetch']

export type { Judgement, JudgeOptions } from './judgement.ts'

function* verdictsOn(query: QueryFacts, load: Load): Generator<[RuleId, Violation]> {
  const leak = privateData(query, load)
  if (leak) yield ['private-data', leak]
  // That prefetch is to go, whatever else is wrong with it.
  if (leak?.cause === 'marked') return
  for (const [id, rule] of EXPLAINING_RULES) {
    const violation = rule(query, load)
    if (violation) return yield [id, violation]
  }
  if (load.misdirected.has(query)) return
  const difference = leak ? undefined : answerDiffers(query, load)
  if (difference) yield ['answer-differs', difference]
  for (const [id, rule] of FURTHER_RULES) {
    const violation = rule(query, load)
    if (violation) yield [id, violation]
  }
}

export function judge(evidence: Evidence, options: JudgeOptions): Judgement {
  const load = describeLoad(evidence, options)
  const judgement = startJudgement(load)
  const queries = [...load.queries.values()]
  // A test's query functions are usually mocks, whose cost says nothing.
  const add = (rule: RuleId, violation: Violation, query?: QueryFacts): boolean =>
    addFinding(judgement, rule, evidence.kind === 'test' ? { ...violation, cost: undefined } : violation, query)

  for (const violation of sharedQueryClient(load)) add('shared-query-client', violation)
  const subjectsOf = (rule: RuleId): QueryFacts[] =>
    load.settings.rules[rule] === 'off' ? [] : queries.filter((query) => !isIgnored(query, rule, load.settings))
  const listed = new Set<QueryFacts>()
  for (const { rows, ...violation } of queryPerRow(subjectsOf('query-per-row'), load)) {
    const isReported = add('query-per-row', violation, rows[0])
    for (const row of rows) {
      listed.add(row)
      if (isReported && findColdFetch(row)) load.reportedFetches.add(row.id)
    }
  }
  const isCovered = (query: QueryFacts, rule: RuleId): boolean => listed.has(query) && NOT_FOR_ROWS.includes(rule)

  // In the order of their fetches, so that a waterfall's source is judged before it.
  const inOrder = queries
    .map((query) => ({ query, order: findColdFetch(query)?.order ?? Number.MAX_SAFE_INTEGER }))
    .sort((a, b) => a.order - b.order)
  // A prefetch that is to be removed or replaced need not be weighed with the rest.
  const doomed = new Set(load.misdirected)
  for (const { query } of inOrder) {
    for (const [rule, violation] of verdictsOn(query, load)) {
      if (isCovered(query, rule) || !add(rule, violation, query)) continue
      if (findColdFetch(query)) load.reportedFetches.add(query.id)
      if (rule === 'unused-prefetch' && !violation.cause) doomed.add(query)
    }
  }
  for (const [id, rule] of PAGE_RULES) {
    const weighed = subjectsOf(id).filter((query) => !doomed.has(query) && !isCovered(query, id))
    for (const { query, ...violation } of rule(weighed, load)) add(id, violation, query)
  }
  judgement.findings.sort(compareFindings)
  return judgement
}
