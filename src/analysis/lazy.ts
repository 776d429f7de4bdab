import { createRequire } from 'node:module'

/** A package that is loaded at its first use. Most runs have no finding, and should not pay for a parser. */
function loadLazily<Package>(name: string): () => Package {
  let loaded: Package | undefined
  return () => (loaded ??= createRequire(import.meta.url)(name) as Package)
}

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
