import { init, parse, type StaticImport } from 'es-module-lexer'
import MagicString, { type SourceMap } from 'magic-string'

// Any adapter, known to the probe or not. The routers' integrations and the lint plugin only share the suffix.
const ADAPTER = String.raw`(?![\w-]*(?:router|eslint)-)[\w-]+-query(?:-experimental)?`
const PACKAGES = String.raw`(?:@tanstack/(?:${ADAPTER}|query-core)|react-query(?:/hydration)?)`
const LIBRARY = new RegExp(`^${PACKAGES}$`)
export const MENTIONS_LIBRARY = new RegExp(`["']${PACKAGES}["']`)

const COMMENT = String.raw`\/\/.*|\/\*[\s\S]*?\*\/`
const PROLOGUE = new RegExp(String.raw`^(?:#!.*\r?\n)?(?:(?:\s|${COMMENT})*(["'])use [\w -]+\1;?)*`)
const DEHYDRATE = /(?<=[{,]\s*)dehydrate(?:\s+as\s+([\w$]+))?(?=\s*[,}])/

export interface InstrumentOptions {
  /** The `Symbol.for` name of the probe. */
  probe: string
  /** A module that installs the probe, where nothing else does. */
  installer?: string
}

/** Renames the import of `dehydrate`, and returns the statement that binds its old name to a watched one. */
function wrapDehydrate(
  source: MagicString,
  { importStart, start }: StaticImport,
  namespace: string,
  probe: string,
): string {
  const clause = source.original
    .slice(importStart, start)
    .replace(new RegExp(COMMENT, 'g'), (comment) => ' '.repeat(comment.length))
  const match = clause.startsWith('import') ? DEHYDRATE.exec(clause) : null
  if (!match) return ''
  const at = importStart + match.index
  const alias = `${namespace}Dehydrate${at}`
  source.update(at, at + match[0].length, `dehydrate as ${alias}`)
  return `const ${match[1] ?? 'dehydrate'} = ${probe}?.watchDehydrate(${namespace}) ?? ${alias};`
}

/**
 * Hands the probe the copy of the library that this very module resolves. Hooks and classes keep their bindings,
 * so mocks of them still work. Nothing adds a line.
 */
export async function instrument(
  code: string,
  options: InstrumentOptions,
): Promise<{ code: string; map: SourceMap } | undefined> {
  await init()
  const imports = parse(code)[0].filter(
    (entry): entry is StaticImport =>
      (entry.type === 'static' || entry.type === 'reexport-star') && !entry.typeOnly && LIBRARY.test(entry.specifier),
  )
  if (imports.length === 0) return undefined

  const source = new MagicString(code)
  const probe = `globalThis[Symbol.for(${JSON.stringify(options.probe)})]`
  const packages = [...new Set(imports.map(({ specifier }) => specifier))]
  const namespaceOf = (name: string): string => `__prefetchGuard${packages.indexOf(name)}`
  const statements = [
    options.installer ? `import ${JSON.stringify(options.installer)};` : '',
    ...packages.map((name) => `import * as ${namespaceOf(name)} from "${name}";`),
    ...packages.map((name) => `${probe}?.watch(${namespaceOf(name)}, "${name}");`),
    ...imports.map((entry) => wrapDehydrate(source, entry, namespaceOf(entry.specifier), probe)),
  ]
  const prologue = PROLOGUE.exec(code)![0]
  source.appendLeft(prologue.length, (/["']$/.test(prologue) ? ';' : '') + statements.join(''))
  return { code: source.toString(), map: source.generateMap({ hires: 'boundary' }) }
}
