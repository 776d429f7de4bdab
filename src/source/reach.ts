// The app's code that some code can come to run.
import { calleeName, callTaking, descendants, isFunction, nameOf, type Node } from './ast.ts'
import { bindingBehind, definitionOf } from './definitions.ts'
import { freeNames } from './scope.ts'
import { perTree, type SourceTree } from './source-tree.ts'

/** The most exact definition of `api` in `api.posts.list`. */
function definitionNamed(tree: SourceTree, name: Node): Node | undefined {
  const binding = bindingBehind(tree, name)
  let found = binding?.isParameter ? undefined : binding?.declaration
  for (let path = name; path.parent?.type === 'MemberExpression' && path.parent.object === path; path = path.parent) {
    const definition = nameOf(path.parent) === undefined ? path.parent : definitionOf(tree, path.parent)
    if (definition === path.parent) break
    // A method can reach the rest of its object.
    if (!descendants(definition).some(({ type }) => type === 'ThisExpression')) found = definition
  }
  return found
}

/** TanStack Start gives each side its own body of such a function. */
export function isOneSided(node: Node): boolean {
  return isFunction(node) && ['handler', 'client', 'server'].includes(calleeName(callTaking(node)) ?? '')
}

const contentsOf = perTree((tree, root: Node) => {
  const nodes = descendants(root, (node) => !isOneSided(node))
  const own = new Set(nodes)
  const named = freeNames(root).flatMap((name) => (own.has(name) && definitionNamed(tree, name)) || [])
  return { nodes, named: named.filter((definition) => !definition.type.startsWith('Import')) }
})

/** The nodes of this code, and of every function and constant of the app that it names, at any remove. */
export function reachOf(tree: SourceTree, roots: Node[], enters: (definition: Node) => boolean = () => true): Node[] {
  const definitions = new Set(roots)
  for (const definition of definitions)
    for (const next of contentsOf(tree, definition).named) if (enters(next)) definitions.add(next)
  return [...definitions].flatMap((definition) => contentsOf(tree, definition).nodes)
}
