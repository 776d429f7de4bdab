import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { normalizePath, type Environment, type ResolvedConfig } from 'vite'

/** Where this package's bundles are. They all sit side by side. */
export const OWN_DIRECTORY = normalizePath(dirname(fileURLToPath(import.meta.url)))

// `process.env.VITEST` would also hold for a real dev server that a test starts.
export function isVitest({ plugins }: Pick<ResolvedConfig, 'plugins'>): boolean {
  return plugins.some(({ name }) => name === 'vitest' || name.startsWith('vitest:'))
}

export function isNuxt({ plugins }: Pick<ResolvedConfig, 'plugins'>): boolean {
  return plugins.some(({ name }) => name.startsWith('nuxt:'))
}

/** The directory from which files are named. Nuxt's Vite root is the `app/` inside it. */
export function projectRoot(config: ResolvedConfig): string {
  const alias = isNuxt(config) ? config.resolve.alias.find(({ find }) => find === '~~') : undefined
  return alias ? normalizePath(resolve(alias.replacement)) : config.root
}

/** Where a server environment's modules run. A `bare-worker` has no `AsyncLocalStorage`, so it cannot be followed. */
export function getRuntime(environment: Environment): 'process' | 'worker' | 'bare-worker' {
  const { config } = environment
  if (isNuxt(environment.getTopLevelConfig())) return 'worker'
  // `isRunnableDevEnvironment` would miss that of a framework with its own copy of Vite.
  if ('runner' in environment) return 'process'
  const name = 'node:async_hooks'
  const hasStorage = config.resolve.builtins.some((entry) =>
    typeof entry === 'string' ? entry === name : entry.test(name),
  )
  return hasStorage ? 'worker' : 'bare-worker'
}
