// Which calls are the library's, and which call a stack frame means.
import { createDebugger } from '../../core/debug.ts'
import type { Location } from '../../core/finding.ts'
import { FETCHING_METHODS } from '../../runtime/probe/library.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { getBinding, isGlobal, type Binding } from '../scopes/bindings.ts'
import { getExternalName, getImport, resolveDefinition } from '../scopes/definitions.ts'
import { resolveFunction } from '../scopes/usages.ts'
import {
  contains,
  getAncestors,
  getCalleeName,
  getChildren,
  getDescendants,
  getEnclosingFunction,
  getName,
  getProperty,
  getReceiver,
  getReturnValues,
  isFunction,
  unwrap,
  type Call,
  type Node,
} from '../syntax/ast.ts'
import { getOffset, getText, type SourceFile } from '../syntax/source-file.ts'

const debug = createDebugger('source')

/** These give nothing back, and never reject. */
export const RESULTLESS_METHODS = new Set<string | undefined>(['prefetchQuery', 'prefetchInfiniteQuery'])

export const CACHE_READS = new Set<string | undefined>([
  'getQueryData',
  'getQueriesData',
  'getQueryState',
  'getQueryCache',
  'setQueryData',
  'setQueriesData',
])

/** By its method's name alone. That is enough for a call which a stack has shown to be the library's. */
export function looksLikePrefetch(node: Node): node is Call {
  return (
    node.type === 'CallExpression' && FETCHING_METHODS.has(getCalleeName(node) ?? '') && getReceiver(node) !== undefined
  )
}

export function isTypedAsClient({ id }: Binding): boolean {
  const annotation = 'typeAnnotation' in id && id.typeAnnotation
  return annotation ? getText(annotation).endsWith('QueryClient') : false
}

export function isNewClient(tree: SourceTree, node: Node | null | undefined): boolean {
  return node?.type === 'NewExpression' && getExternalName(tree, node.callee) === 'QueryClient'
}

function isQueryOptions(tree: SourceTree, value: Node | null | undefined, depth = 4): boolean {
  const node = value && depth > 0 ? resolveDefinition(tree, value) : undefined
  const is = (inner: Node | null): boolean => isQueryOptions(tree, inner, depth - 1)
  if (node?.type === 'ObjectExpression')
    return !!getProperty(node, 'queryKey') || node.properties.some((one) => 'argument' in one && is(one.argument))
  if (node?.type !== 'CallExpression') return false
  const maker = resolveFunction(tree, node.callee)
  return maker ? getReturnValues(maker).some(is) : /^(infiniteQ|q)ueryOptions$/.test(getCalleeName(node) ?? '')
}

/** `queryClient.prefetchQuery(…)` or one of its relatives. Many other clients have a `query` method too. */
export function isPrefetchCall(tree: SourceTree, node: Node): boolean {
  if (!looksLikePrefetch(node)) return false
  if (getCalleeName(node) !== 'query' || isQueryOptions(tree, node.arguments[0])) return true
  const client = resolveDefinition(tree, getReceiver(node)!)
  const binding = getBinding(client)
  return isNewClient(tree, client) || getName(client) === 'queryClient' || Boolean(binding && isTypedAsClient(binding))
}

export function findPrefetchesUnder(tree: SourceTree, root: Node | undefined): Call[] {
  return (root ? getDescendants(root) : []).filter((node): node is Call => isPrefetchCall(tree, node))
}

/** `Promise.all(…)` or `Promise.allSettled(…)`. */
export function isPromiseAll(node: Node | null | undefined): node is Call {
  const receiver = node?.type === 'CallExpression' && getReceiver(node)
  if (!receiver || getName(receiver) !== 'Promise' || !isGlobal(receiver)) return false
  return ['all', 'allSettled'].includes(getCalleeName(node) ?? '')
}

/** The name under which the hook was exported, if the call is to a hook. React itself goes by the spelling. */
export function getHookName({ callee }: Call): string | undefined {
  const imported = getImport(getBinding(unwrap(callee)))?.name
  const name = imported && imported !== 'default' ? imported : getName(callee)
  return name && /^use([A-Z]|$)/.test(name) ? name : undefined
}

/** One of the library's own hooks, and not a wrapper of the same name. */
export function isQueryHook(tree: SourceTree, call: Call): boolean {
  return /^use(Suspense)?(Infinite)?Quer(y|ies)$/.test(getExternalName(tree, call.callee) ?? '')
}

function findNodeAt(node: Node, offset: number): Node {
  const child = getChildren(node).find(({ start, end }) => start <= offset && offset < end)
  return child ? findNodeAt(child, offset) : node
}

/** Some source maps give only a line. Its call is the one that leads to `inner`, or else the library's. */
function findCallOnLine(tree: SourceTree, file: SourceFile, start: number, inner: Node | undefined): Node | undefined {
  const end = `${file.text}\n`.indexOf('\n', start)
  const calls = getDescendants(file.program, (node) => node.start <= end && node.end >= start).filter(
    (node) => 'callee' in node && node.callee.end > start && node.callee.end <= end,
  ) as Call[]
  const leadsToInner = (call: Call): boolean =>
    resolveFunction(tree, call.callee) === getEnclosingFunction(inner!) || (call !== inner && contains(call, inner!))
  const kinds: ((call: Call) => unknown)[] = inner
    ? [leadsToInner, Boolean]
    : [(call) => isQueryHook(tree, call) || isPrefetchCall(tree, call) || isNewClient(tree, call), getHookName, Boolean]
  const [only, ...others] = kinds.map((fits) => calls.filter(fits)).find(({ length }) => length > 0) ?? []
  return others.length === 0 ? only : [only!, ...others].find((call) => call.start === start)
}

/** The call that a stack frame points at. An `async` frame points at an `await`, and gives what is awaited. */
export function findCallAt(tree: SourceTree, { file: path, line, column }: Location, inner?: Node): Node | undefined {
  const file = tree.file(path)
  const offset = file && getOffset(file, line, column)
  if (!file || offset === undefined) return undefined
  if (column === 1) return findCallOnLine(tree, file, offset, inner)
  const start = findNodeAt(file.program, offset)
  for (const node of [start, ...getAncestors(start)]) {
    if (node.type === 'CallExpression' || node.type === 'NewExpression') return node
    if (node.type === 'AwaitExpression') return unwrap(node.argument)
    if (isFunction(node) || node.type.startsWith('JSX')) break
  }
  return findCallOnLine(tree, file, offset - column + 1, inner)
}

/** As much of a stack as can be read. */
export function resolveCallPath(tree: SourceTree, path: readonly Location[]): Node[] {
  const calls: Node[] = []
  for (const location of path) {
    const call = findCallAt(tree, location, calls.at(-1))
    if (!call) {
      debug.skipped(`the stack from ${location.file}:${location.line}`, 'no single call was found there')
      break
    }
    calls.push(call)
  }
  return calls
}
