// What a name refers to across the app.
import { getImportedFile } from '../modules/import-graph.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { getName, getPatternNames, getProperty, isFunction, unwrap, type Node } from '../syntax/ast.ts'
import { getFile, type SourceFile } from '../syntax/source-file.ts'
import { getBinding, isGlobal, lookUpName, type Binding } from './bindings.ts'

export interface Import {
  specifier: string
  /** `default`, `*` or the exported name. */
  name: string
}

const MAX_HOPS = 12

export function getImport(binding: Binding | undefined): Import | undefined {
  const node = binding?.declaration
  if (node?.parent?.type !== 'ImportDeclaration') return undefined
  const specifier = node.parent.source.value
  if (node.type === 'ImportSpecifier') return { specifier, name: getName(node.imported)! }
  return { specifier, name: node.type === 'ImportDefaultSpecifier' ? 'default' : '*' }
}

/** What a file exports under a name, through any barrels: a name to follow, or the default's expression. */
export function findExport(
  tree: SourceTree,
  file: SourceFile | undefined,
  name: string,
  seen = new Set(),
): Node | undefined {
  if (!file || seen.has(file)) return undefined
  seen.add(file)
  const from = (specifier: string, as: string): Node | undefined =>
    findExport(tree, getImportedFile(tree, specifier, file), as, seen)
  for (const node of file.program.body) {
    if (node.type === 'ExportDefaultDeclaration' && name === 'default') return node.declaration
    if (node.type !== 'ExportNamedDeclaration') continue
    const { declaration, specifiers, source } = node
    const ids =
      declaration?.type === 'VariableDeclaration' ? declaration.declarations : declaration ? [declaration] : []
    if (ids.some(({ id }) => getPatternNames(id).some((id) => id.name === name)))
      return lookUpName(name, file.program)?.id
    const local = specifiers.find(({ exported }) => getName(exported) === name)?.local
    if (local) return source ? from(source.value, getName(local)!) : local
  }
  for (const node of file.program.body) {
    const found = node.type === 'ExportAllDeclaration' && !node.exported && from(node.source.value, name)
    if (found) return found
  }
  return undefined
}

function resolveOnce(tree: SourceTree, node: Node): Node | undefined {
  if (node.type === 'MemberExpression' || node.type === 'JSXMemberExpression') {
    const name = node.type === 'MemberExpression' ? getName(node) : node.property.name
    const namespace = getImport(getBinding(node.object))
    if (name === undefined) return undefined
    if (namespace?.name === '*')
      return findExport(tree, getImportedFile(tree, namespace.specifier, getFile(node)), name)
    return getProperty(resolveDefinition(tree, node.object), name)?.value
  }
  const binding = getBinding(node)
  if (!binding || binding.isParameter || binding.writes.length > 0) return undefined
  const { declaration } = binding
  const imported = getImport(binding)
  if (imported) return findExport(tree, getImportedFile(tree, imported.specifier, getFile(node)), imported.name)
  if (isFunction(declaration) || declaration.type === 'ClassDeclaration') return declaration
  return (declaration.type === 'VariableDeclarator' && declaration.id === binding.id && declaration.init) || undefined
}

/** Follows constants, imports and properties of literal objects as far as they go. */
export function resolveDefinition(tree: SourceTree, expression: Node): Node {
  let node = unwrap(expression)
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    const next = resolveOnce(tree, node)
    if (!next) break
    node = unwrap(next)
  }
  return node
}

/** The binding that declares a name, in whichever of the app's files that is. */
export function resolveBinding(tree: SourceTree, name: Node, hops = MAX_HOPS): Binding | undefined {
  const binding = getBinding(name)
  const imported = getImport(binding)
  const exported = imported && findExport(tree, getImportedFile(tree, imported.specifier, getFile(name)), imported.name)
  const id = exported && 'id' in exported ? exported.id : exported
  return (id && hops > 0 && resolveBinding(tree, id, hops - 1)) || binding
}

/**
 * What a package or the language calls this, whatever the app does: `useQuery`, `Promise.all`. A name that its file
 * does not declare counts too, since some apps import automatically. Gives nothing for the app's own code.
 */
export function getExternalName(tree: SourceTree, expression: Node): string | undefined {
  const node = resolveDefinition(tree, expression)
  if (node.type === 'MemberExpression' || node.type === 'JSXMemberExpression') {
    const name = node.type === 'MemberExpression' ? getName(node) : node.property.name
    const whole = getImport(getBinding(resolveDefinition(tree, node.object)))
    const owner = getExternalName(tree, node.object)
    const isNamespace = whole?.name === '*' || (whole?.name === 'default' && whole.specifier === 'react')
    return owner && name && (isNamespace ? name : `${owner}.${name}`)
  }
  const binding = getBinding(node)
  const imported = getImport(binding)
  if (!imported) return isGlobal(node) || (node.type === 'JSXIdentifier' && !binding) ? getName(node) : undefined
  if (tree.unread.has(tree.resolve(imported.specifier, getFile(node)) ?? '')) return undefined
  if (resolveBinding(tree, node)?.declaration.type.startsWith('Import') === false) return undefined
  return ['default', '*'].includes(imported.name) ? binding!.name : imported.name
}
