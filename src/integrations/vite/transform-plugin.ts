import { createRequire } from 'node:module'
import { relative } from 'pathe'
import { createFilter, type Environment, type Plugin } from 'vite'
import { PROBE_SYMBOL } from '../../runtime/probe/global.ts'
import type { ResolvedOptions } from '../../core/options.ts'
import { inert, getErrorMessage } from '../../core/text.ts'
import { getRuntime, isVitest } from './environment.ts'
import { instrument, MENTIONS_LIBRARY, type InstrumentOptions } from '../../transform/instrument.ts'
import { MENTIONS_PREFETCH } from '../../transform/lists.ts'
import { MENTIONS_ROUTER } from '../../transform/test-exports.ts'
import { PAGE_MODULE, V2_MODULE } from './page-modules-plugin.ts'
import { WORKER_MODULE } from './worker-plugin.ts'
import { createDebugger } from '../../core/debug.ts'

const debug = createDebugger('vite')

function isOnReactQuery2(file: string): boolean {
  try {
    return createRequire(file)('react-query/package.json').version.startsWith('2.')
  } catch (error) {
    debug.caught(`find react-query from ${file}`, error)
    return false
  }
}

export function transformPlugin({ include, exclude }: ResolvedOptions): Plugin {
  let isIncluded: (file: string) => boolean
  let underVitest: boolean

  function optionsFor(environment: Environment, file: string): InstrumentOptions {
    if (underVitest) return { probe: PROBE_SYMBOL.app, pathInTests: relative(environment.config.root, file) }
    // Frameworks often skip `transformIndexHtml`, so the browser's code comes in through the modules that need it.
    if (environment.config.consumer === 'client')
      return { probe: PROBE_SYMBOL.app, installation: `import "${PAGE_MODULE}";` }
    return {
      probe: PROBE_SYMBOL.server,
      installation: getRuntime(environment) === 'worker' ? `import "${WORKER_MODULE}";` : undefined,
    }
  }

  return {
    name: 'prefetch-guard:transform',
    apply: 'serve',
    // By now JSX and single-file components are JavaScript, whatever the order of plugins, and specifiers are still bare.
    enforce: 'post',
    configResolved(config) {
      isIncluded = createFilter(include, exclude, { resolve: config.root })
      underVitest = isVitest(config)
    },
    transform: {
      filter: {
        code: [MENTIONS_LIBRARY, process.env.VITEST ? MENTIONS_ROUTER : MENTIONS_PREFETCH],
        id: include ? undefined : { exclude: /\/node_modules\// },
      },
      async handler(code, id) {
        const file = id.replace(/\?.*/, '')
        if (!isIncluded(file)) return undefined
        const v2 = (): string | undefined => (isOnReactQuery2(file) ? V2_MODULE : undefined)
        try {
          return await instrument(code, { ...optionsFor(this.environment, file), marksLists: !underVitest, v2 })
        } catch (error) {
          // A test must not pass unwatched, while a page must not break.
          if (underVitest) throw error
          this.warn(inert(`Could not instrument this file, so its queries may go unchecked: ${getErrorMessage(error)}`))
          return undefined
        }
      },
    },
  }
}
