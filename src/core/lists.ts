import type { QueryFacts } from './facts/collector.ts'
import { findColdFetch } from './facts/history.ts'
import { addFinding, type Judgement } from './judgement.ts'
import type { RuleId } from './registry.ts'
import type { Rule } from './rule.ts'
import { isIgnored } from './settings.ts'

/** Runs the `list` stage. Returns the queries that it has reported, and those of them that are judged no further. */
export function judgeLists(
  judgement: Judgement,
  rules: readonly Rule<RuleId>[],
): Record<'listed' | 'closed', Set<QueryFacts>> {
  const { load, settings } = judgement
  const [listed, closed] = [new Set<QueryFacts>(), new Set<QueryFacts>()]
  for (const rule of rules.filter(({ id, checks }) => checks.list && settings.rules[id] !== 'off')) {
    const subjects = [...load.queries.values()].filter(
      (query) => !closed.has(query) && !isIgnored(query, rule.id, settings),
    )
    for (const violation of rule.checks.list!(subjects, load)) {
      const isReported = addFinding(judgement, rule, violation, violation.rows[0])
      for (const row of violation.rows) {
        listed.add(row)
        if (violation.isFinal) closed.add(row)
        if (isReported && findColdFetch(row)) load.reportedFetches.add(row.id)
      }
    }
  }
  return { listed, closed }
}
