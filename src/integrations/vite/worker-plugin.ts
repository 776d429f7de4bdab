import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import type { Environment, Plugin, Rollup } from 'vite'
import type { WorkerConfig } from '../../runtime/server/protocol.ts'
import { getRuntime, isNuxt, isVitest, OWN_DIRECTORY } from './environment.ts'

export const WORKER_MODULE = 'virtual:prefetch-guard/worker'

// A module runner gives each module its exports under this name. Importing itself would put the entry in a cycle.
const FOLLOW_ENTRY = `
;import { followEntry as __prefetchGuardFollow } from "${WORKER_MODULE}";__prefetchGuardFollow(__vite_ssr_exports__)`

const withoutQuery = (id: string): string => id.replace(/\?.*/, '')

export function getNuxtChannel(environment: Environment): string | undefined {
  const config = environment.getTopLevelConfig()
  return isNuxt(config) ? `vite-plugin-prefetch-guard:nuxt:${config.root}` : undefined
}

/** A worker starts from the same entry in development as in a build. */
async function findEntries(context: Rollup.PluginContext): Promise<string[]> {
  const { root, build } = context.environment.config
  const { input = [] } = build.rollupOptions
  const found = (typeof input === 'string' ? [input] : Object.values(input)).map(
    async (name) => (await context.resolve(name).catch(() => null)) ?? context.resolve(resolve(root, name)),
  )
  return (await Promise.all(found)).flatMap((entry) => (entry ? withoutQuery(entry.id) : []))
}

/** Serves the code that follows requests inside a worker, and calls it from the worker's entry. */
export function workerPlugin(): Plugin {
  const entries = new WeakMap<Environment, Promise<string[]> | undefined>()
  return {
    name: 'prefetch-guard:worker',
    apply: 'serve',
    enforce: 'post',
    applyToEnvironment: (environment) =>
      environment.config.consumer === 'server' && !isVitest(environment.getTopLevelConfig()),
    resolveId: {
      order: 'pre',
      filter: { id: /^virtual:prefetch-guard\/worker$/ },
      handler: (id) => `\0${id}`,
    },
    load: {
      // oxlint-disable-next-line no-control-regex -- a virtual module's id starts with a null byte
      filter: { id: /^\0virtual:prefetch-guard\/worker$/ },
      async handler() {
        const code = await readFile(`${OWN_DIRECTORY}/worker.js`, 'utf8')
        const config: WorkerConfig = { nuxtChannel: getNuxtChannel(this.environment) }
        return { code: code.replaceAll('__WORKER_CONFIG__', () => JSON.stringify(config)), map: { mappings: '' } }
      },
    },
    async transform(code, id) {
      const { environment } = this
      if (!entries.has(environment))
        entries.set(environment, getRuntime(environment) === 'worker' ? findEntries(this) : undefined)
      const isEntry = (await entries.get(environment))?.includes(withoutQuery(id))
      return isEntry ? { code: code + FOLLOW_ENTRY, map: null } : undefined
    },
  }
}
