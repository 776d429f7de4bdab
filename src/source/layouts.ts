// A layout loads for all the routes inside it, and no one of them has to read all that it loads.
import { basename } from 'node:path'
import { descendants, nameOf, type Node } from './ast.ts'
import { isReadByHook, namingCall } from './identity.ts'
import { fileOf } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

function isInLayout(call: Node): boolean {
  const { path, program } = fileOf(call)
  return (
    /^\+?layout[.@]/.test(basename(path)) ||
    descendants(program).some((node) => node.type === 'JSXOpeningElement' && nameOf(node.name) === 'Outlet')
  )
}

/** `calls` are the prefetch, and then its callers. */
export function isForOtherRoutes(tree: SourceTree, calls: Node[]): boolean {
  const fetched = calls.some(isInLayout) ? namingCall(calls)?.identity : undefined
  return fetched !== undefined && isReadByHook(tree, fetched)
}
