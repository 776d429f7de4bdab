// The modules that a module loads.
import { normalize } from 'pathe'
import { getDescendants, getStringValue, type Node } from '../syntax/ast.ts'
import type { SourceFile } from '../syntax/source-file.ts'
import { memoizePerTree, type SourceTree } from './source-tree.ts'

/** An `import`, an `export … from` or an `import()`, unless it says `type`. */
export interface ImportEdge {
  importer: SourceFile
  node: Node
  specifier: string
  isDynamic: boolean
}

/** By path. A package's module has no file, and nor has one that cannot be read. */
export type Modules = Map<string, SourceFile | undefined>

function readAppFile(tree: SourceTree, path: string | undefined): SourceFile | undefined {
  return path && !normalize(path).split('/').includes('node_modules') ? tree.file(path) : undefined
}

/** The app's own file behind an import. */
export function getImportedFile(tree: SourceTree, specifier: string, importer: SourceFile): SourceFile | undefined {
  return readAppFile(tree, tree.resolve(specifier, importer))
}

const listImports = memoizePerTree((_, importer: SourceFile): ImportEdge[] =>
  (importer.text.includes('import(') ? getDescendants(importer.program) : importer.program.body).flatMap((node) => {
    const kind = 'importKind' in node ? node.importKind : 'exportKind' in node && node.exportKind
    const specifier = 'source' in node && kind !== 'type' && getStringValue(node.source)
    return specifier ? { importer, node, specifier, isDynamic: node.type === 'ImportExpression' } : []
  }),
)

/** The entries and what they import at any remove, but not inside packages. */
export function walkImports(tree: SourceTree, entries: SourceFile[], follows: (edge: ImportEdge) => boolean): Modules {
  const modules: Modules = new Map(entries.map((file) => [file.path, file]))
  for (const file of modules.values()) {
    for (const { specifier, importer } of file ? listImports(tree, file).filter(follows) : []) {
      const path = tree.resolve(specifier, importer)
      if (path && !modules.has(path)) modules.set(path, readAppFile(tree, path))
    }
  }
  return modules
}
