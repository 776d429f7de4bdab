import type { Comparison } from '../core/comparison.ts'
import type { FindRoute, RouteTable } from '../core/routes.ts'
import type { Comparer } from '../core/visitors/compare.ts'
import type { Scrubber } from '../core/visitors/secrets.ts'
import type { Certificate } from './app/certificate.ts'
import type { PluginClient } from './app/plugin-client.ts'
import type { ResolvedCheckOptions } from './options.ts'
import type { Exclusions } from './routes/exclusions.ts'
import type { Target, Visitor } from './targets.ts'

/** Where a check tells how it is getting on. */
export interface Progress {
  say(line: string): void
  /** Returns the function that tells how many of some routes are done. */
  begin(): (done: number, total: number) => void
}

export interface Session {
  options: ResolvedCheckOptions
  /** In the order of their visits. */
  visitors: Visitor[]
  /** Absent when no answers are compared. */
  comparer?: Comparer
  /** Each URL's latest comparisons, by visitor. */
  comparisons: Map<string, Map<string, Comparison>>
  scrubber: Scrubber
  base: URL
  certificate?: Certificate
  plugin: PluginClient
  /** Absent where the app's framework has none. */
  table?: RouteTable
  findRoute: FindRoute
  exclusions: Exclusions
  /** When the check started the dev server, if it did. */
  startedAt?: number
  /** Aborts when no more can be loaded, as when the browser has died. */
  signal: AbortSignal
  /** For each target that is loading, a function that says what it waits for. */
  waits: WeakMap<Target, () => string>
  progress: Progress
}
