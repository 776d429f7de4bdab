import { resolveOptions, type Options, type ResolvedOptions } from '../../core/options.ts'
import { withLoader, type NextConfig } from './bundlers.ts'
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
  const wrap = (plain: NextConfig): NextConfig => guard(plain, root, resolved)
  if (typeof config === 'function') {
    const wrapped: ConfigFunction = async (phase, ...rest) => {
      const plain = await (config as ConfigFunction)(phase, ...rest)
      return phase === 'phase-development-server' ? wrap(plain) : plain
    }
    return wrapped as Config
  }
  return (config instanceof Promise ? config.then(wrap) : wrap(config)) as Config
}
