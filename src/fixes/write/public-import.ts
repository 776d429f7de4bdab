// A workspace package keeps its files to itself, and offers some of their names through its entries.
import { sep } from 'node:path'
import { bindingBehind, exportOf, type Import } from '../../source/definitions.ts'
import { importedFile } from '../../source/import-graph.ts'
import { escapes, topLevelBindings, type Binding } from '../../source/scope.ts'
import type { SourceFile } from '../../source/source-file.ts'
import type { SourceTree } from '../../source/source-tree.ts'

export interface Entry extends Import {
  module: SourceFile
}

/** The entries that offer `origin`, among those from which the app takes it, or anything of the module that uses it. */
export function entriesOffering(tree: SourceTree, origin: Binding, user: SourceFile): Entry[] {
  const { name } = origin
  const beside = topLevelBindings(user).filter((binding) => escapes(binding) || binding.name.startsWith('use'))
  const importers = new Set([origin, ...beside].flatMap((binding) => tree.mentioning(binding.name)))
  return [...importers].flatMap((importer) =>
    importer.program.body.flatMap((node) => {
      if (node.type !== 'ImportDeclaration' || node.source.value.startsWith('.')) return []
      const module = importedFile(tree, node.source.value, importer)
      const offered = module && !module.path.startsWith(tree.root + sep) && exportOf(tree, module, name)
      return offered && bindingBehind(tree, offered) === origin ? { specifier: node.source.value, name, module } : []
    }),
  )
}
