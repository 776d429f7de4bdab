import { init, parse } from 'es-module-lexer'
import { oxcParser } from '../analysis/lazy.ts'

/** An import or a re-export that is still there when the module runs. */
export interface Import {
  specifier: string
  /** Where the statement starts. */
  importStart: number
  /** Where the specifier starts, inside its quotes. */
  start: number
}

export interface ModuleLinks {
  imports: Import[]
  exported: Set<string>
}

/** For code that has been compiled to JavaScript, which a lexer reads several times faster than a parser. */
export async function lexLinks(code: string): Promise<ModuleLinks> {
  await init()
  const [imports, exports] = parse(code)
  return {
    imports: imports.flatMap((entry) =>
      (entry.type === 'static' || entry.type === 'reexport-star') && !entry.typeOnly ? entry : [],
    ),
    exported: new Set(exports.flatMap((entry) => ('name' in entry ? entry.name : []))),
  }
}

/** For code as its author wrote it, with JSX and types. One with a syntax error has no links: its compiler will tell. */
export function parseLinks(code: string, path: string): ModuleLinks {
  const lang = /\.[cm]?ts$/.test(path) ? 'ts' : path.endsWith('.tsx') ? 'tsx' : 'jsx'
  const { module, errors } = oxcParser().parseSync(path, code, { lang, sourceType: 'module' })
  if (errors.length > 0) return { imports: [], exported: new Set() }
  const imports = module.staticImports.flatMap(({ start, moduleRequest, entries }) =>
    entries.length === 0 || entries.some(({ isType }) => !isType) ? { importStart: start, moduleRequest } : [],
  )
  const exports = module.staticExports.flatMap(({ start, entries }) =>
    entries.filter(({ isType }) => !isType).map((entry) => ({ ...entry, importStart: start })),
  )
  // The parser lists an imported name that is exported later as a re-export, at the import's place.
  const requests = [...imports, ...exports].flatMap(({ importStart, moduleRequest }) =>
    moduleRequest ? { importStart, specifier: moduleRequest.value, start: moduleRequest.start + 1 } : [],
  )
  return {
    imports: requests
      .filter(({ start }, index) => requests.findIndex((other) => other.start === start) === index)
      .sort((a, b) => a.start - b.start),
    exported: new Set(exports.flatMap(({ exportName }) => exportName.name ?? [])),
  }
}
