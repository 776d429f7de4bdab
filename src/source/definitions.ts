// What a name refers to across the app.
import { isFunction, nameOf, namesIn, propertyOf, unwrap, type Node } from './ast.ts'
import { importedFile } from './import-graph.ts'
import { bindingOf, isGlobal, lookUp, type Binding } from './scope.ts'
import { fileOf, type SourceFile } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

export interface Import {
  specifier: string
  /** `default`, `*` or the exported name. */
  name: string
}

const MOST_HOPS = 12

export function importOf(binding: Binding | undefined): Import | undefined {
  const node = binding?.declaration
  if (node?.parent?.type !== 'ImportDeclaration') return undefined
  const specifier = node.parent.source.value
  if (node.type === 'ImportSpecifier') return { specifier, name: nameOf(node.imported)! }
  return { specifier, name: node.type === 'ImportDefaultSpecifier' ? 'default' : '*' }
}

/** What a file exports under a name, through any barrels: a name to follow, or the default's expression. */
export function exportOf(
  tree: SourceTree,
  file: SourceFile | undefined,
  name: string,
  seen = new Set(),
): Node | undefined {
  if (!file || seen.has(file)) return undefined
  seen.add(file)
  const from = (specifier: string, as: string): Node | undefined =>
    exportOf(tree, importedFile(tree, specifier, file), as, seen)
  for (const node of file.program.body) {
    if (node.type === 'ExportDefaultDeclaration' && name === 'default') return node.declaration
    if (node.type !== 'ExportNamedDeclaration') continue
    const { declaration, specifiers, source } = node
    const ids =
      declaration?.type === 'VariableDeclaration' ? declaration.declarations : declaration ? [declaration] : []
    if (ids.some(({ id }) => namesIn(id).some((id) => id.name === name))) return lookUp(name, file.program)?.id
    const local = specifiers.find(({ exported }) => nameOf(exported) === name)?.local
    if (local) return source ? from(source.value, nameOf(local)!) : local
  }
  for (const node of file.program.body) {
    const found = node.type === 'ExportAllDeclaration' && !node.exported && from(node.source.value, name)
    if (found) return found
  }
  return undefined
}

function nextHop(tree: SourceTree, node: Node): Node | undefined {
  if (node.type === 'MemberExpression' || node.type === 'JSXMemberExpression') {
    const name = node.type === 'MemberExpression' ? nameOf(node) : node.property.name
    const namespace = importOf(bindingOf(node.object))
    if (name === undefined) return undefined
    if (namespace?.name === '*') return exportOf(tree, importedFile(tree, namespace.specifier, fileOf(node)), name)
    return propertyOf(definitionOf(tree, node.object), name)?.value
  }
  const binding = bindingOf(node)
  if (!binding || binding.isParameter || binding.writes.length > 0) return undefined
  const { declaration } = binding
  const imported = importOf(binding)
  if (imported) return exportOf(tree, importedFile(tree, imported.specifier, fileOf(node)), imported.name)
  if (isFunction(declaration) || declaration.type === 'ClassDeclaration') return declaration
  return (declaration.type === 'VariableDeclarator' && declaration.id === binding.id && declaration.init) || undefined
}

/** Follows constants, imports and properties of literal objects as far as they go. */
export function definitionOf(tree: SourceTree, expression: Node): Node {
  let node = unwrap(expression)
  for (let hops = 0; hops < MOST_HOPS; hops++) {
    const next = nextHop(tree, node)
    if (!next) break
    node = unwrap(next)
  }
  return node
}

/** The binding that declares a name, in whichever of the app's files that is. */
export function bindingBehind(tree: SourceTree, name: Node, hops = MOST_HOPS): Binding | undefined {
  const binding = bindingOf(name)
  const imported = importOf(binding)
  const exported = imported && exportOf(tree, importedFile(tree, imported.specifier, fileOf(name)), imported.name)
  const id = exported && 'id' in exported ? exported.id : exported
  return (id && hops > 0 && bindingBehind(tree, id, hops - 1)) || binding
}

/**
 * What a package or the language calls this, whatever the app does: `useQuery`, `Promise.all`. A name that its file
 * does not declare counts too, since some apps import automatically. Gives nothing for the app's own code.
 */
export function outsideName(tree: SourceTree, expression: Node): string | undefined {
  const node = definitionOf(tree, expression)
  if (node.type === 'MemberExpression' || node.type === 'JSXMemberExpression') {
    const name = node.type === 'MemberExpression' ? nameOf(node) : node.property.name
    const whole = importOf(bindingOf(definitionOf(tree, node.object)))
    const owner = outsideName(tree, node.object)
    const isNamespace = whole?.name === '*' || (whole?.name === 'default' && whole.specifier === 'react')
    return owner && name && (isNamespace ? name : `${owner}.${name}`)
  }
  const binding = bindingOf(node)
  const imported = importOf(binding)
  if (!imported) return isGlobal(node) || (node.type === 'JSXIdentifier' && !binding) ? nameOf(node) : undefined
  if (tree.unread.has(tree.resolve(imported.specifier, fileOf(node)) ?? '')) return undefined
  if (bindingBehind(tree, node)?.declaration.type.startsWith('Import') === false) return undefined
  return ['default', '*'].includes(imported.name) ? binding!.name : imported.name
}
