import { createRequire } from 'node:module'

/** A package that is loaded at its first use. Most runs have no finding, and should not pay for a parser. */
function lazy<Package>(name: string): () => Package {
  let loaded: Package | undefined
  return () => (loaded ??= createRequire(import.meta.url)(name) as Package)
}

export const oxcParser = lazy<typeof import('oxc-parser')>('oxc-parser')
export const oxcResolver = lazy<typeof import('oxc-resolver')>('oxc-resolver')
export const htmlParser = lazy<typeof import('htmlparser2')>('htmlparser2')
export const jsDiff = lazy<typeof import('diff')>('diff')
export const jsTokens = lazy<(typeof import('js-tokens'))['default']>('js-tokens')
export const scopeManager = lazy<typeof import('@typescript-eslint/scope-manager')>('@typescript-eslint/scope-manager')
