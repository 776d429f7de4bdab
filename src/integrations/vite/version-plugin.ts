import { compare } from 'compare-versions'
import { version, type Plugin } from 'vite'

const OLDEST = '6.4'

/** Stops a dev server on a Vite that is too old for the other plugins. A build needs none of them. */
export function viteVersionPlugin(): Plugin {
  return {
    name: 'prefetch-guard:vite-version',
    apply: (_, { command, isPreview }) => command === 'serve' && !isPreview,
    enforce: 'pre',
    config() {
      if (compare(version, `${OLDEST}.0-0`, '>=')) return
      const message = `[prefetch-guard] Found Vite ${version}, but needs Vite ${OLDEST} or later.`
      // Vite prints the stack, which would bury the line.
      throw Object.assign(new Error(message), { stack: message })
    },
  }
}
