import { createRequire } from 'node:module'
import { resolve } from 'node:path'

const OLDEST = { major: 3, minor: 2 }

function installedVersion(root: string): string | undefined {
  try {
    return createRequire(resolve(root, 'index.js'))('vitest/package.json').version
  } catch {
    return undefined
  }
}

/** An older Vitest would run the tests without the plugin's hooks, and pass them all. */
export function requireSupportedVitest(root = '.'): void {
  const version = installedVersion(root) ?? installedVersion(import.meta.dirname)
  const [major = Infinity, minor = 0] = version?.split('.').map(Number) ?? []
  if (major > OLDEST.major || (major === OLDEST.major && minor >= OLDEST.minor)) return
  const error = new Error(
    `[prefetch-guard] Found Vitest ${version}, but needs Vitest ${OLDEST.major}.${OLDEST.minor} or later.`,
  )
  // The frames would only bury the one line that matters.
  throw Object.assign(error, { stack: error.message })
}
