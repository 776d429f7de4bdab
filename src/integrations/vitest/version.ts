import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { compare } from 'compare-versions'
import { createDebugger } from '../../core/debug.ts'

const debug = createDebugger('vitest')

const OLDEST = '3.2'

function installedVersion(root: string): string | undefined {
  try {
    return createRequire(resolve(root, 'index.js'))('vitest/package.json').version
  } catch (error) {
    debug.caught(`find Vitest from ${root}`, error)
    return undefined
  }
}

/** An older Vitest would run the tests without the plugin's hooks, and pass them all. */
export function requireSupportedVitest(root = '.'): void {
  const version = installedVersion(root) ?? installedVersion(import.meta.dirname)
  if (version === undefined || compare(version, `${OLDEST}.0-0`, '>=')) return
  const error = new Error(`[prefetch-guard] Found Vitest ${version}, but needs Vitest ${OLDEST} or later.`)
  // The frames would only bury the one line that matters.
  throw Object.assign(error, { stack: error.message })
}
