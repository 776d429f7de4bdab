// What the plugin gives Vitest's workers, and what they give back to the reporter.
import type { Problem, ProbeEvent, QueryKey, Site } from '../../core/events.ts'
import type { Audit, Finding, Location, Silenced } from '../../core/finding.ts'
import type { Settings } from '../../core/settings.ts'
import type { BaselineEntry } from '../../reporters/baseline/entry.ts'

export const CONTEXT_KEY = 'prefetchGuard'
export const FAILURE_NAME = 'PrefetchGuardError'
export const JUDGE_COMMAND = 'prefetchGuardJudge'
export const TESTS_SYMBOL = 'vite-plugin-prefetch-guard:tests'

/** What `allowFetch` and `expectFetch` need of a test runner, under `TESTS_SYMBOL`. */
export interface TestLookup {
  findCurrentTest(): { allowed: unknown[]; expected: unknown[] } | undefined
}

export type Scope = 'all' | 'hydrated'

export interface WorkerConfig {
  settings: Settings
  /** Absent where each test file's own package decides. */
  scope?: Scope
  navigations: boolean
  /** The project's root, from which files are named. */
  root: string
  aliases: { find: string; replacement: string }[]
  ownDirectory: string
  /** The known findings, or `all` while they are being recorded. Absent where no baseline is named. */
  baseline?: BaselineEntry[] | 'all'
}

/** All that is known of a test that has ended. It is plain data, so a browser can send it to be judged. */
export interface TestRecord {
  /** The test's file, from the root. */
  file: string
  events: ProbeEvent[]
  navigations: { from: string; to: string; events: ProbeEvent[] }[]
  allowed: QueryKey[]
  expected: { key: QueryKey; site: Site }[]
  problems: Problem[]
  /** A state was handed to `hydrate` or a boundary, be it empty. */
  hydrates: boolean
  rendersRoute: boolean
  /** The router's context holds a client, and nothing rendered with it. */
  routerHasOtherClient: boolean
  loadersEndedAt?: number
  /** The queries that the same router's loaders prefetched in earlier tests. */
  prefetchedEarlier: string[]
  /** It covers one call of `expectPrefetched`. */
  isAssertion?: boolean
  overflowed: boolean
  failed: boolean
}

export interface TestVerdict {
  outcome: TestOutcome
  /** The calls of `expectFetch` that no fetch satisfied. */
  unmet: { key: QueryKey; path: Location[] }[]
}

/** From the server to a browser. `stacks` has the raw stack behind each formatted location. */
export interface RemoteVerdict extends TestVerdict {
  stacks: Record<string, string>
}

/** Travels in `task.meta`, which survives `--merge-reports`. */
export interface TestOutcome {
  findings: Finding[]
  navigations: { from: string; to: string; findings: Finding[] }[]
  /** One for each finding that the baseline hides. They are not masked yet. */
  baselined: BaselineEntry[]
  silenced: Silenced[]
  faultyComments: string[]
  queries: number
  /** A hook started a fetch. */
  fetched: boolean
  notJudged?: Audit['notJudged']
  /** It has findings and loads no page, so the other scope would have passed it. */
  isComponentTest?: boolean
  /** The indexes of the `ignore` entries that matched a query. */
  ignoresMet: number[]
  /** Why the audit is incomplete. Each fails the test. */
  notices: string[]
  /** The test itself failed or was cut short, so it may not have reached all of its queries. */
  incomplete: boolean
}

export interface GuardMeta {
  prefetchGuard?: TestOutcome
}
