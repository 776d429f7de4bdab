import { readFile } from 'node:fs/promises'
import type { Plugin } from 'vite'
import type { PageConfig } from '../../core/protocol/page.ts'
import type { ResolvedOptions } from '../../core/options.ts'
import { OWN_DIRECTORY } from './environment.ts'

export const PAGE_MODULE = 'virtual:prefetch-guard/page'
export const V2_MODULE = 'virtual:prefetch-guard/v2'

/** Serves the browser's code. It has no bare imports, so it cannot cause a dependency re-optimisation. */
export function pageModulesPlugin({ overlay, settings }: ResolvedOptions): Plugin {
  return {
    name: 'prefetch-guard:page-modules',
    apply: 'serve',
    resolveId: {
      filter: { id: /^virtual:prefetch-guard\/(page|panel|v2)$/ },
      handler: (id) => `\0${id}`,
    },
    load: {
      // oxlint-disable-next-line no-control-regex -- a virtual module's id starts with a null byte
      filter: { id: /^\0virtual:prefetch-guard\/(page|panel|v2)$/ },
      async handler(id) {
        const code = await readFile(`${OWN_DIRECTORY}/${id.split('/')[1]}.js`, 'utf8')
        const editorUrl = `${this.environment.config.base}__open-in-editor`
        const config: PageConfig = { overlay, maxPrefetchBytes: settings.maxPrefetchBytes, editorUrl }
        // The empty map keeps Vite from inlining the whole source a second time.
        return { code: code.replaceAll('__PAGE_CONFIG__', () => JSON.stringify(config)), map: { mappings: '' } }
      },
    },
  }
}
