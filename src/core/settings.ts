import type { QueryFacts } from './facts/collector.ts'
import type { QueryKey } from './events.ts'
import type { SizeLimits } from './facts/load.ts'
import type { Impact } from './impact.ts'
import { entryMatches } from './keys/match.ts'
import { RULES, type RuleId } from './registry.ts'
import type { Severity } from './rule.ts'

export interface IgnoreEntry {
  queryKey: QueryKey
  exact?: boolean
  rules?: readonly RuleId[]
  reason?: string
}

/** The options that decide what is a finding, with defaults filled in. */
export interface Settings extends SizeLimits {
  ignore: readonly IgnoreEntry[]
  rules: Partial<Record<RuleId, Severity | 'off'>>
  minImpact?: Impact
}

export const DEFAULT_SETTINGS: Settings = { ignore: [], rules: {}, maxPrefetchBytes: 128_000, maxPageBytes: 512_000 }

export function isIgnored(query: QueryFacts, rule: RuleId, { ignore }: Settings): boolean {
  return (
    query.optedOut || ignore.some((entry) => (entry.rules?.includes(rule) ?? true) && entryMatches(entry, query.key))
  )
}

/** The settings for a test that may fetch the queries under these key prefixes. */
export function withAllowances(settings: Settings, prefixes: readonly QueryKey[] = []): Settings {
  const rules = RULES.filter(({ reportsFetch }) => reportsFetch).map(({ id }) => id)
  return { ...settings, ignore: [...settings.ignore, ...prefixes.map((queryKey) => ({ queryKey, rules }))] }
}
