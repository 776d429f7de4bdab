import type { Plugin } from 'vite'
import { resolveOptions, type Options } from './core/options.ts'
import { devServerPlugin } from './integrations/vite/dev-server-plugin.ts'
import { pageModulesPlugin } from './integrations/vite/page-modules-plugin.ts'
import { viteVersionPlugin } from './integrations/vite/version-plugin.ts'
import { workerPlugin } from './integrations/vite/worker-plugin.ts'
import { transformPlugin } from './integrations/vite/transform-plugin.ts'
import { vitestPlugin } from './integrations/vitest/plugin.ts'

export type {
  Audience,
  Audit,
  Cost,
  Finding,
  Impact,
  Location,
  Report,
  RuleId,
  Safety,
  Severity,
} from './core/finding.ts'
export type { IgnoreOptions, Options, TestOptions } from './core/options.ts'

/** The part of a query's `meta` that opts it out, or marks it as the browser's to fetch. Extend it in TanStack Query's `Register['queryMeta']`. */
export interface PrefetchGuardMeta extends Record<string, unknown> {
  prefetchGuard?: 'ignore' | 'personal'
}

/** Reports missing, lost and unused prefetches in the dev server and in Vitest. It takes no part in a build. */
export default function prefetchGuard(options: Options = {}): Plugin[] {
  const resolved = resolveOptions(options)
  return [
    viteVersionPlugin(),
    transformPlugin(resolved),
    pageModulesPlugin(resolved),
    workerPlugin(),
    devServerPlugin(resolved),
    vitestPlugin(resolved),
  ]
}
