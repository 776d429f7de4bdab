import type { QueryFacts } from './facts/collector.ts'
import type { QueryKey } from './events.ts'
import type { RuleId, Severity } from './finding.ts'
import { entryMatches } from './keys/match.ts'

export interface IgnoreEntry {
  queryKey: QueryKey
  exact?: boolean
  rules?: readonly RuleId[]
  reason?: string
}

/** The options that decide what is a finding, with defaults filled in. */
export interface Settings {
  ignore: readonly IgnoreEntry[]
  rules: Partial<Record<RuleId, Severity | 'off'>>
  maxPrefetchBytes: number
  maxPageBytes: number
}

export const DEFAULT_SETTINGS: Settings = { ignore: [], rules: {}, maxPrefetchBytes: 128_000, maxPageBytes: 512_000 }

export function isIgnored(query: QueryFacts, rule: RuleId, { ignore }: Settings): boolean {
  return (
    query.optedOut || ignore.some((entry) => (entry.rules?.includes(rule) ?? true) && entryMatches(entry, query.key))
  )
}

export const FETCH_RULES: RuleId[] = [
  'missing-prefetch',
  'key-mismatch',
  'lost-prefetch',
  'refetch-after-hydration',
  'waterfall',
  'fetch-on-navigation',
]

/** The settings for a test that may fetch the queries under these key prefixes. */
export function withAllowances(settings: Settings, prefixes: readonly QueryKey[] = []): Settings {
  return {
    ...settings,
    ignore: [...settings.ignore, ...prefixes.map((queryKey) => ({ queryKey, rules: FETCH_RULES }))],
  }
}
