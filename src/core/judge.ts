import { describeLoad } from './describe-load.ts'
import type { QueryFacts } from './facts/collector.ts'
import type { Evidence } from './facts/evidence.ts'
import { findColdFetch } from './facts/history.ts'
import type { Load } from './facts/load.ts'
import { addFinding, compareFindings, startJudgement, type Judgement, type JudgeOptions } from './judgement.ts'
import { judgeLists } from './lists.ts'
import { RULES, type RuleId } from './registry.ts'
import type { Rule, Violation } from './rule.ts'
import { isIgnored } from './settings.ts'

export type { Judgement, JudgeOptions } from './judgement.ts'

function* checkQuery(query: QueryFacts, load: Load): Generator<[Rule<RuleId>, Violation]> {
  for (const stage of ['query', 'pairing', 'delivery'] as const) {
    if (stage === 'delivery' && load.misdirected.has(query)) return
    for (const rule of RULES) {
      const violation = rule.checks[stage]?.(query, load)
      if (!violation) continue
      yield [rule, violation]
      if (stage === 'pairing' || violation.isFinal) return
    }
  }
}

export function judge(evidence: Evidence, options: JudgeOptions): Judgement {
  const { settings } = options
  const load = describeLoad(evidence, options)
  const judgement = startJudgement(load, options)
  const queries = [...load.queries.values()]
  const getSubjects = ({ id }: Rule<RuleId>): QueryFacts[] =>
    settings.rules[id] === 'off' ? [] : queries.filter((query) => !isIgnored(query, id, settings))

  for (const rule of RULES) {
    for (const violation of rule.checks.client?.(load) ?? []) addFinding(judgement, rule, violation)
  }
  const { listed, closed } = judgeLists(judgement, RULES)
  const isSkipped = (query: QueryFacts, { skipsListRows = false }: Rule): boolean =>
    closed.has(query) || (skipsListRows && listed.has(query))

  // In the order of their fetches, so that a waterfall's source is judged before it.
  const inOrder = queries
    .map((query) => ({ query, order: findColdFetch(query)?.order ?? Number.MAX_SAFE_INTEGER }))
    .sort((a, b) => a.order - b.order)
  // A prefetch that is to be removed or replaced need not be checked with the rest.
  const removed = new Set(load.misdirected)
  for (const { query } of inOrder) {
    for (const [rule, violation] of checkQuery(query, load)) {
      if (isSkipped(query, rule) || !addFinding(judgement, rule, violation, query)) continue
      if (findColdFetch(query)) load.reportedFetches.add(query.id)
      if (violation.removesPrefetch) removed.add(query)
    }
  }
  for (const rule of RULES) {
    if (!rule.checks.page) continue
    const subjects = getSubjects(rule).filter((query) => !removed.has(query) && !isSkipped(query, rule))
    for (const violation of rule.checks.page(subjects, load)) addFinding(judgement, rule, violation, violation.query)
  }
  judgement.findings.sort(compareFindings)
  return judgement
}
