import type { Location } from '../audit/finding.ts'
import {
  ancestors,
  calleeName,
  childrenOf,
  isFunction,
  nameOf,
  receiverOf,
  unwrap,
  type Call,
  type Node,
} from './ast.ts'
import { offsetAt } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

/** These give nothing back, and never reject. */
export const RESULTLESS_METHODS = new Set<string | undefined>(['prefetchQuery', 'prefetchInfiniteQuery'])

const FETCHING_METHODS = new Set([
  ...RESULTLESS_METHODS,
  'query',
  'infiniteQuery',
  'fetchQuery',
  'fetchInfiniteQuery',
  'ensureQueryData',
  'ensureInfiniteQueryData',
])

/** Whether it looks like `queryClient.prefetchQuery(…)` or one of its relatives. */
export function isPrefetchCall(node: Node): node is Call {
  return node.type === 'CallExpression' && FETCHING_METHODS.has(calleeName(node)) && receiverOf(node) !== undefined
}

/** `Promise.all(…)` or `Promise.allSettled(…)`. */
export function isJoin(node: Node | null | undefined): node is Call {
  if (node?.type !== 'CallExpression') return false
  return nameOf(receiverOf(node)) === 'Promise' && ['all', 'allSettled'].includes(calleeName(node) ?? '')
}

function deepestAt(node: Node, offset: number): Node {
  const child = childrenOf(node).find(({ start, end }) => start <= offset && offset < end)
  return child ? deepestAt(child, offset) : node
}

export function nodeAt(tree: SourceTree, { file: path, line, column }: Location): Node | undefined {
  const file = tree.file(path)
  const offset = file && offsetAt(file, line, column)
  return file && offset !== undefined ? deepestAt(file.program, offset) : undefined
}

/** The call that a stack frame points at. An `async` frame points at an `await`, and gives what is awaited. */
export function callAt(tree: SourceTree, location: Location): Node | undefined {
  const start = nodeAt(tree, location)
  for (const node of start ? [start, ...ancestors(start)] : []) {
    if (node.type === 'CallExpression' || node.type === 'NewExpression') return node
    if (node.type === 'AwaitExpression') return unwrap(node.argument)
    if (isFunction(node)) break
  }
  return undefined
}
