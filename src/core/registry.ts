import type { Rule } from './rule.ts'
import * as rules from './rules/index.ts'

export type RuleId = (typeof rules)[keyof typeof rules]['id']

/** In the order in which they run. */
export const RULES: readonly Rule<RuleId>[] = Object.values(rules).sort(
  (a, b) => (b.priority ?? 0) - (a.priority ?? 0) || (a.id < b.id ? -1 : 1),
)

export const RULE_IDS: readonly RuleId[] = RULES.map(({ id }) => id).sort()

/** What holds for a finding's rule and cause. It is empty for an unknown rule, which a stored file may name. */
export function getRuleMeta({ rule, cause = '' }: { rule: string; cause?: string }): Partial<Rule> {
  const found = RULES.find(({ id }) => id === rule)
  return { ...found, ...found?.causes?.[cause] }
}

/** Whether a rule's findings come from navigations, and never from a page's load. */
export function isNavigationRule(rule: string): boolean {
  return Object.keys(getRuleMeta({ rule }).checks ?? {}).join() === 'navigation'
}
