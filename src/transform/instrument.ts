import MagicString, { type SourceMap } from 'magic-string'
import { lexLinks, parseLinks } from './imports.ts'
import { markLists, MENTIONS_PREFETCH } from './lists.ts'
import { getRouterExports, HYDRATING_EXPORTS, isTestCode } from './test-exports.ts'
import { COMMENT, wrapExport } from './wrap-exports.ts'

// Any adapter, known to the probe or not. The routers' integrations and the lint plugin only share the suffix.
const ADAPTER = String.raw`(?![\w-]*(?:router|eslint)-)[\w-]+-query(?:-experimental)?`
const PACKAGES = String.raw`(?:@tanstack/(?:${ADAPTER}|query-core)|react-query(?:/hydration)?)`
const LIBRARY = new RegExp(`^${PACKAGES}$`)
export const MENTIONS_LIBRARY = new RegExp(`["']${PACKAGES}["']`)

const PROLOGUE = new RegExp(String.raw`^(?:#!.*\r?\n)?(?:(?:\s|${COMMENT})*(["'])use [\w -]+\1;?)*`)

export interface InstrumentOptions {
  /** The `Symbol.for` name of the probe. */
  probe: string
  /** Statements that install the probe, where nothing else does. */
  installation?: string
  /** The module's path, if the code is as its author wrote it, with JSX and types. */
  sourcePath?: string
  /** Off in tests, where a coverage tool would count the marks as the app's code. */
  marksLists?: boolean
  /** Under Vitest, the module's path from the project's root. */
  pathInTests?: string
  /** The module that watches React Query 2, if that is what `react-query` means here. */
  v2?(): string | undefined
}

/**
 * Hands the probe the copy of the library that this very module resolves. Hooks and classes keep their bindings,
 * so mocks of them still work. Nothing adds a line.
 */
export async function instrument(
  code: string,
  options: InstrumentOptions,
): Promise<{ code: string; map: SourceMap } | undefined> {
  const { sourcePath, pathInTests } = options
  const { exported, ...links } = sourcePath ? parseLinks(code, sourcePath) : await lexLinks(code)
  const specifiers = links.imports.map(({ specifier }) => specifier)
  function getWrappedExports(specifier: string): string[] {
    if (pathInTests === undefined) return LIBRARY.test(specifier) ? ['dehydrate'] : []
    if (LIBRARY.test(specifier)) return ['dehydrate', ...HYDRATING_EXPORTS]
    return getRouterExports(specifier, isTestCode(pathInTests, specifiers)).filter((name) => code.includes(name))
  }
  const imports = links.imports.filter(({ specifier }) => getWrappedExports(specifier).length > 0)
  if (imports.length === 0 && !(options.marksLists && MENTIONS_PREFETCH.test(code))) return undefined

  const source = new MagicString(code)
  const probe = `globalThis[Symbol.for(${JSON.stringify(options.probe)})]`
  const packages = [...new Set(imports.map(({ specifier }) => specifier))]
  const getNamespace = (name: string): string => `__prefetchGuard${packages.indexOf(name)}`
  const v2 = packages.includes('react-query') ? options.v2?.() : undefined
  const statements = [
    imports.length > 0 ? options.installation : '',
    v2 ? `import { watchV2 as __prefetchGuardV2 } from ${JSON.stringify(v2)};` : '',
    ...packages
      .filter((name) => LIBRARY.test(name))
      .map((name) => `${probe}?.watch(${getNamespace(name)}, "${name}"${v2 ? ', __prefetchGuardV2' : ''});`),
    ...imports.flatMap((entry) =>
      getWrappedExports(entry.specifier).map((name) =>
        wrapExport(entry, { source, probe, namespace: getNamespace(entry.specifier), name }, exported),
      ),
    ),
    options.marksLists ? markLists(source, probe, sourcePath) : '',
  ]
  if (!statements.some(Boolean)) return undefined
  const prologue = PROLOGUE.exec(code)![0]
  source.appendLeft(prologue.length, (/["']$/.test(prologue) ? ';' : '') + statements.join(''))
  // Beside the app's own import, so that the library still runs after whatever is imported ahead of it.
  for (const name of packages) {
    const { importStart } = imports.find(({ specifier }) => specifier === name)!
    source.appendLeft(importStart, `;import * as ${getNamespace(name)} from "${name}";`)
  }
  return { code: source.toString(), map: source.generateMap({ hires: 'boundary' }) }
}
