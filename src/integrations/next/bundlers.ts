// Adds the loader to whichever bundler runs, beside the user's own settings.
import { fileURLToPath } from 'node:url'
import type { ResolvedOptions } from '../../core/options.ts'
import { MENTIONS_LIBRARY } from '../../transform/instrument.ts'
import { EDITOR_PATH, packPattern, SOCKET_PATH, type LoaderOptions } from './protocol.ts'
import { providePageModule } from './page-module.ts'
import { getMajor, type Project } from './project.ts'
import { compilations, type Compiler } from './webpack-compilations.ts'

interface WebpackConfig {
  module?: { rules?: unknown[] }
  plugins?: unknown[]
}

/** The part of Next.js's config that matters here. */
export interface NextConfig {
  basePath?: string
  distDir?: string
  pageExtensions?: string[]
  allowedDevOrigins?: string[]
  experimental?: {
    browserDebugInfoInTerminal?: unknown
    /** The earlier name of `turbopack`, which Next.js 15 still takes. */
    turbo?: { rules?: Record<string, unknown>; loaders?: Record<string, unknown> }
  }
  logging?: false | { browserToTerminal?: unknown }
  turbopack?: { rules?: Record<string, unknown> }
  webpack?: ((config: WebpackConfig, context: { isServer: boolean }) => WebpackConfig) | null
}

const LOADER = fileURLToPath(new URL('next-loader.js', import.meta.url))
/** In an order that nobody writes, so that it takes the place of no rule of the user's. */
const SCRIPTS = '*.{mts,tsx,mjs,jsx,ts,js}'

type LoaderFor = (side: LoaderOptions['side']) => { loader: string; options: LoaderOptions }

function turbopackRule(project: Project, loaderFor: LoaderFor, takesPackages: boolean): unknown {
  const [browser, server] = [{ loaders: [loaderFor('browser')] }, { loaders: [loaderFor('server')] }]
  if (getMajor(project) < 16) return { ...(takesPackages ? {} : { foreign: false }), browser, default: server }
  const always = [{ content: MENTIONS_LIBRARY }, ...(takesPackages ? [] : [{ not: 'foreign' }])]
  return [
    { ...browser, condition: { all: [...always, 'browser'] } },
    { ...server, condition: { all: [...always, { not: 'browser' }] } },
  ]
}

/** Next.js 15 lets `turbopack.rules` replace the earlier forms whole, so ours would drop them. */
function findOwnRules({ turbopack, experimental }: NextConfig, project: Project): Record<string, unknown> | undefined {
  const { rules, loaders = {} } = (getMajor(project) < 16 && experimental?.turbo) || {}
  return (
    turbopack?.rules ?? rules ?? Object.fromEntries(Object.entries(loaders).map(([ending, own]) => [`*${ending}`, own]))
  )
}

/** Next.js 16 stops at a config that is for webpack alone, unless a flag chose the bundler. A rule of ours would hide that. */
export function isRefusedByNext({ webpack, turbopack, experimental = {} }: NextConfig): boolean {
  const hasTurbopack = Boolean(turbopack) || Object.keys(experimental).some((name) => name.startsWith('turbo'))
  return process.env.TURBOPACK === 'auto' && Boolean(webpack) && !hasTurbopack
}

export function withLoader(config: NextConfig, project: Project, options: ResolvedOptions): NextConfig {
  const { basePath = '', turbopack, webpack } = config
  const { overlay, settings, include, exclude } = options
  const takesPackages = Boolean(include)
  const pageModule = providePageModule(project)
  const loaderFor: LoaderFor = (side) => ({
    loader: LOADER,
    options: {
      side,
      root: project.root,
      bundler: project.bundler,
      include: packPattern(include),
      exclude: packPattern(exclude),
      pageModule,
      socketPath: basePath + SOCKET_PATH,
      page: { overlay, maxPrefetchBytes: settings.maxPrefetchBytes, editorUrl: basePath + EDITOR_PATH },
    },
  })

  if (project.bundler === 'turbopack') {
    const rules = { ...findOwnRules(config, project), [SCRIPTS]: turbopackRule(project, loaderFor, takesPackages) }
    return { ...config, turbopack: { ...turbopack, rules } }
  }
  return {
    ...config,
    webpack(given, context) {
      const own = webpack ? webpack(given, context) : given
      // Next.js says what is wrong with a function that returns nothing.
      if (!own?.module?.rules) return own
      own.module.rules.push({
        test: /\.(m?[jt]s|[jt]sx)$/,
        exclude: takesPackages ? undefined : /[/\\]node_modules[/\\]/,
        enforce: 'pre',
        use: loaderFor(context.isServer ? 'server' : 'browser'),
      })
      ;(own.plugins ??= []).push({ apply: (compiler: Compiler) => compilations().follow(compiler) })
      return own
    },
  }
}
