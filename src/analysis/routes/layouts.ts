// Which hooks may read a prefetch that one load did not.
import { basename } from 'node:path'
import type { SourceTree } from '../modules/source-tree.ts'
import { findChoosingCall } from '../queries/helpers.ts'
import { findHooksReading, getQueryIdentity } from '../queries/identity.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import { getDescendants, getName, getStringValue, type Node } from '../syntax/ast.ts'
import { getFile } from '../syntax/source-file.ts'

function isInLayout(call: Node): boolean {
  const { path, program } = getFile(call)
  return (
    /^(\+?layout|__root)[.@]/.test(basename(path)) ||
    getDescendants(program).some((node) => node.type === 'JSXOpeningElement' && getName(node.name) === 'Outlet')
  )
}

/** `calls` are the prefetch, and then its callers. */
function findReaders(tree: SourceTree, calls: Node[]): Node[] {
  const { index, options } = findChoosingCall(tree, calls)
  const call = calls[index]
  return call?.type === 'CallExpression'
    ? findHooksReading(tree, call, getQueryIdentity(options ?? call.arguments[0]))
    : []
}

/** A layout loads for all the routes inside it, and no one of them has to read all that it loads. */
export function isForOtherRoutes(tree: SourceTree, calls: Node[], layouts: readonly string[] = []): boolean {
  const files = layouts.map((path) => tree.file(path))
  const isForLayout = calls.some((call) => files.includes(getFile(call)) || isInLayout(call))
  return isForLayout && findReaders(tree, calls).length > 0
}

/** A hook that reads the prefetch, and that the route's files lead to by the names that they use or the modules that they load later. */
export function findReachableReader(
  tree: SourceTree,
  calls: Node[],
  paths: readonly string[],
  name = '',
): Node | undefined {
  // A factory that is handed the key's `name` makes any query, so there the hook must spell that name too.
  const spells = (call: Node): boolean => getDescendants(call).some((node) => getStringValue(node) === name)
  const readers = findReaders(tree, calls).filter((hook) => !calls.some(spells) || spells(hook))
  const roots = readers.length > 0 ? paths.flatMap((path) => tree.file(path)?.program.body ?? []) : []
  return getReachableCode(tree, roots).find((node) => readers.includes(node))
}
