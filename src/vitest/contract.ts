// What the plugin gives Vitest's workers, and what they give back to the reporter.
import type { Finding } from '../audit/finding.ts'
import type { Settings } from '../audit/settings.ts'
import type { BaselineEntry } from '../report/baseline-entry.ts'

export const CONTEXT_KEY = 'prefetchGuard'
export const FAILURE_NAME = 'PrefetchGuardError'
export const LOCATE_COMMAND = 'prefetchGuardLocate'
export const TESTS_SYMBOL = 'vite-plugin-prefetch-guard:tests'

export interface WorkerConfig {
  settings: Settings
  scope: 'all' | 'hydrated'
  /** The project's root, from which files are named. */
  root: string
  ownDirectory: string
  /** The ids of the known findings, or `all` while the baseline is being recorded. */
  baseline: string[] | 'all'
}

/** Travels in `task.meta`, which survives `--merge-reports`. */
export interface TestOutcome {
  findings: Finding[]
  /** One for each finding that the baseline hides. */
  baselined: BaselineEntry[]
  queries: number
  outOfScope: boolean
  /** The indexes of the `ignore` entries that matched a query. */
  ignoresMet: number[]
  notices: string[]
  /** The test itself failed or was cut short, so it may not have reached all of its queries. */
  incomplete: boolean
}

export interface GuardMeta {
  prefetchGuard?: TestOutcome
}
