import { createRequire } from 'node:module'
import { createDebugger } from '../core/debug.ts'

const loaded = new Map<string, unknown>()

/** Under Yarn's Plug'n'Play, `require` cannot follow an ES module's imports into its archive. */
export async function preloadForYarn(): Promise<void> {
  if (!process.versions.pnp) return
  // webpack warns of a loader that imports a variable.
  loaded.set('oxc-parser', await import('oxc-parser'))
  loaded.set('htmlparser2', await import('htmlparser2'))
  loaded.set('js-tokens', (await import('js-tokens')).default)
}

/** A package that is loaded at its first use. Most runs have no finding, and should not pay for a parser. */
function loadLazily<Package>(name: string): () => Package {
  return () => {
    if (!loaded.has(name)) loaded.set(name, createRequire(import.meta.url)(name))
    return loaded.get(name) as Package
  }
}

// A failure shows again at the package's first use.
preloadForYarn().catch((error: unknown) => createDebugger('files').caught('preload the parsers', error))

export const oxcParser = loadLazily<typeof import('oxc-parser')>('oxc-parser')
export const oxcResolver = loadLazily<typeof import('oxc-resolver')>('oxc-resolver')
export const htmlParser = loadLazily<typeof import('htmlparser2')>('htmlparser2')
export const jsDiff = loadLazily<typeof import('diff')>('diff')
export const jsTokens = loadLazily<(typeof import('js-tokens'))['default']>('js-tokens')
export const scopeManager = loadLazily<typeof import('@typescript-eslint/scope-manager')>(
  '@typescript-eslint/scope-manager',
)
// These two listen for signals from the moment that they are loaded.
export const properLockfile = loadLazily<typeof import('proper-lockfile')>('proper-lockfile')
export const writeFileAtomic = loadLazily<typeof import('write-file-atomic')>('write-file-atomic')
