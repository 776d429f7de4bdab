// A workspace package keeps its files to itself, and offers some of their names through its entries.
import { sep } from 'node:path'
import { getImportedFile } from '../../analysis/modules/import-graph.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getTopLevelBindings, isUsedOutside, type Binding } from '../../analysis/scopes/bindings.ts'
import { findExport, resolveBinding, type Import } from '../../analysis/scopes/definitions.ts'
import type { SourceFile } from '../../analysis/syntax/source-file.ts'

export interface Entry extends Import {
  module: SourceFile
}

/** The entries that offer `origin`, among those from which the app takes it, or anything of the module that uses it. */
export function entriesOffering(tree: SourceTree, origin: Binding, user: SourceFile): Entry[] {
  const { name } = origin
  const beside = getTopLevelBindings(user).filter((binding) => isUsedOutside(binding) || binding.name.startsWith('use'))
  const importers = new Set([origin, ...beside].flatMap((binding) => tree.mentioning(binding.name)))
  return [...importers].flatMap((importer) =>
    importer.program.body.flatMap((node) => {
      if (node.type !== 'ImportDeclaration' || node.source.value.startsWith('.')) return []
      const module = getImportedFile(tree, node.source.value, importer)
      const offered = module && !module.path.startsWith(tree.root + sep) && findExport(tree, module, name)
      return offered && resolveBinding(tree, offered) === origin ? { specifier: node.source.value, name, module } : []
    }),
  )
}
