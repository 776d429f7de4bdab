import { resolveOptions, type Options, type ResolvedOptions } from '../../core/options.ts'
import { isRefusedByNext, withLoader, type NextConfig } from './bundlers.ts'
import { attachToDevServer } from './host.ts'
import { withoutBrowserLogs } from './logging.ts'
import { configDirectory, findProject, isDevServer, sayOnce, unsupportedReason } from './project.ts'

export type { Options } from '../../core/options.ts'

type ConfigFunction = (phase: string, ...rest: unknown[]) => NextConfig | Promise<NextConfig>

function guard(config: NextConfig, root: string, options: ResolvedOptions): NextConfig {
  const project = findProject(root)
  const reason = unsupportedReason(project)
  if (reason) {
    sayOnce(`${reason} No page is checked.`)
    return config
  }
  if (isRefusedByNext(config)) {
    sayOnce(
      'This config has `webpack` and no `turbopack`. Pass --webpack or --turbopack to `next dev`, or no page is checked.',
    )
    return config
  }
  attachToDevServer(project, config, options)
  return withLoader(withoutBrowserLogs(config, project), project, options)
}

/**
 * Reports missing, lost and unused prefetches in `next dev`. Anywhere else, the config is returned as it came.
 * It may be an object, a promise of one or a function, and the result is of the same kind.
 */
export function withPrefetchGuard<Config extends object>(config: Config, options: Options = {}): Config {
  // Next.js has a badge of its own at the bottom left.
  const resolved = resolveOptions(options, 'bottom-right')
  if (Object(config) !== config)
    throw new TypeError(`[prefetch-guard] withPrefetchGuard takes your Next.js config first, but got ${config}.`)
  if (!isDevServer()) return config

  const root = configDirectory()
  // Next.js checks only what a function returns at once, so no promise is added.
  const wrap = (given: NextConfig | Promise<NextConfig>): NextConfig | Promise<NextConfig> =>
    given instanceof Promise ? given.then(wrap) : guard(given, root, resolved)
  if (typeof config !== 'function') return wrap(config) as Config
  const wrapped: ConfigFunction = (phase, ...rest) => {
    const given = (config as ConfigFunction)(phase, ...rest)
    return phase === 'phase-development-server' ? wrap(given) : given
  }
  return wrapped as Config
}
