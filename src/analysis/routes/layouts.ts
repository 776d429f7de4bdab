// A layout loads for all the routes inside it, and no one of them has to read all that it loads.
import { basename } from 'node:path'
import type { SourceTree } from '../modules/source-tree.ts'
import { findIdentifyingCall, isReadByHook } from '../queries/identity.ts'
import { getDescendants, getName, type Node } from '../syntax/ast.ts'
import { getFile } from '../syntax/source-file.ts'

function isInLayout(call: Node): boolean {
  const { path, program } = getFile(call)
  return (
    /^\+?layout[.@]/.test(basename(path)) ||
    getDescendants(program).some((node) => node.type === 'JSXOpeningElement' && getName(node.name) === 'Outlet')
  )
}

/** `calls` are the prefetch, and then its callers. */
export function isForOtherRoutes(tree: SourceTree, calls: Node[]): boolean {
  const fetched = calls.some(isInLayout) ? findIdentifyingCall(calls)?.identity : undefined
  return fetched !== undefined && isReadByHook(tree, fetched)
}
