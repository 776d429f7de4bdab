// The app's code that some code can come to run.
import { getImportedFile } from '../modules/import-graph.ts'
import { memoizePerTree, type SourceTree } from '../modules/source-tree.ts'
import {
  getCallByArgument,
  getCalleeName,
  getDescendants,
  getName,
  getStringValue,
  isFunction,
  type Node,
} from '../syntax/ast.ts'
import { getFile } from '../syntax/source-file.ts'
import { getFreeNames } from './bindings.ts'
import { resolveBinding, resolveDefinition } from './definitions.ts'

/** The most exact definition of `api` in `api.posts.list`. */
function resolveNamedDefinition(tree: SourceTree, name: Node): Node | undefined {
  const binding = resolveBinding(tree, name)
  let found = binding?.isParameter ? undefined : binding?.declaration
  for (let path = name; path.parent?.type === 'MemberExpression' && path.parent.object === path; path = path.parent) {
    const definition = getName(path.parent) === undefined ? path.parent : resolveDefinition(tree, path.parent)
    if (definition === path.parent) break
    // A method can reach the rest of its object.
    if (!getDescendants(definition).some(({ type }) => type === 'ThisExpression')) found = definition
  }
  return found
}

/** TanStack Start gives each side its own body of such a function. */
function isEnvironmentOnly(node: Node): boolean {
  return isFunction(node) && ['handler', 'client', 'server'].includes(getCalleeName(getCallByArgument(node)) ?? '')
}

const getContents = memoizePerTree((tree, root: Node) => {
  const nodes = getDescendants(root, (node) => !isEnvironmentOnly(node))
  const own = new Set(nodes)
  const names = root.type === 'Program' ? root.body.flatMap(getFreeNames) : getFreeNames(root)
  const named = names.flatMap((name) => (own.has(name) && resolveNamedDefinition(tree, name)) || [])
  const lazy = nodes.flatMap((node) => {
    const specifier = node.type === 'ImportExpression' && getStringValue(node.source)
    return (specifier && getImportedFile(tree, specifier, getFile(node))?.program) || []
  })
  return { nodes, named: [...named.filter((definition) => !definition.type.startsWith('Import')), ...lazy] }
})

/** The nodes of this code, and of every function and constant of the app that it names or loads later, at any remove. */
export function getReachableCode(
  tree: SourceTree,
  roots: Node[],
  enters: (definition: Node) => boolean = () => true,
): Node[] {
  const definitions = new Set(roots)
  for (const definition of definitions)
    for (const next of getContents(tree, definition).named) if (enters(next)) definitions.add(next)
  return [...definitions].flatMap((definition) => getContents(tree, definition).nodes)
}
