// Which calls are the library's, and which call a stack frame means.
import { createDebugger } from '../audit/debug.ts'
import type { Location } from '../audit/finding.ts'
import { FETCHING_METHODS } from '../probe/library.ts'
import {
  ancestors,
  calleeName,
  childrenOf,
  contains,
  descendants,
  functionAround,
  isFunction,
  nameOf,
  propertyOf,
  receiverOf,
  returnedBy,
  unwrap,
  type Call,
  type Node,
} from './ast.ts'
import { definitionOf, importOf, outsideName } from './definitions.ts'
import { bindingOf, isGlobal, type Binding } from './scope.ts'
import { offsetAt, textOf, type SourceFile } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'
import { functionBehind } from './usages.ts'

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
    node.type === 'CallExpression' && FETCHING_METHODS.has(calleeName(node) ?? '') && receiverOf(node) !== undefined
  )
}

export function isTypedAsClient({ id }: Binding): boolean {
  const annotation = 'typeAnnotation' in id && id.typeAnnotation
  return annotation ? textOf(annotation).endsWith('QueryClient') : false
}

export function isNewClient(tree: SourceTree, node: Node | null | undefined): boolean {
  return node?.type === 'NewExpression' && outsideName(tree, node.callee) === 'QueryClient'
}

function isQueryOptions(tree: SourceTree, value: Node | null | undefined, depth = 4): boolean {
  const node = value && depth > 0 ? definitionOf(tree, value) : undefined
  const is = (inner: Node | null): boolean => isQueryOptions(tree, inner, depth - 1)
  if (node?.type === 'ObjectExpression')
    return !!propertyOf(node, 'queryKey') || node.properties.some((one) => 'argument' in one && is(one.argument))
  if (node?.type !== 'CallExpression') return false
  const maker = functionBehind(tree, node.callee)
  return maker ? returnedBy(maker).some(is) : /^(infiniteQ|q)ueryOptions$/.test(calleeName(node) ?? '')
}

/** `queryClient.prefetchQuery(…)` or one of its relatives. Many other clients have a `query` method too. */
export function isPrefetchCall(tree: SourceTree, node: Node): boolean {
  if (!looksLikePrefetch(node)) return false
  if (calleeName(node) !== 'query' || isQueryOptions(tree, node.arguments[0])) return true
  const client = definitionOf(tree, receiverOf(node)!)
  const binding = bindingOf(client)
  return isNewClient(tree, client) || nameOf(client) === 'queryClient' || Boolean(binding && isTypedAsClient(binding))
}

export function prefetchesUnder(tree: SourceTree, root: Node | undefined): Call[] {
  return (root ? descendants(root) : []).filter((node): node is Call => isPrefetchCall(tree, node))
}

/** `Promise.all(…)` or `Promise.allSettled(…)`. */
export function isJoin(node: Node | null | undefined): node is Call {
  const receiver = node?.type === 'CallExpression' && receiverOf(node)
  if (!receiver || nameOf(receiver) !== 'Promise' || !isGlobal(receiver)) return false
  return ['all', 'allSettled'].includes(calleeName(node) ?? '')
}

/** The name under which the hook was exported, if the call is to a hook. React itself goes by the spelling. */
export function hookName({ callee }: Call): string | undefined {
  const imported = importOf(bindingOf(unwrap(callee)))?.name
  const name = imported && imported !== 'default' ? imported : nameOf(callee)
  return name && /^use([A-Z]|$)/.test(name) ? name : undefined
}

/** One of the library's own hooks, and not a wrapper of the same name. */
export function isQueryHook(tree: SourceTree, call: Call): boolean {
  return /^use(Suspense)?(Infinite)?Quer(y|ies)$/.test(outsideName(tree, call.callee) ?? '')
}

function deepestAt(node: Node, offset: number): Node {
  const child = childrenOf(node).find(({ start, end }) => start <= offset && offset < end)
  return child ? deepestAt(child, offset) : node
}

/** Some source maps give only a line. Its call is the one that leads to `inner`, or else the library's. */
function callOnLine(tree: SourceTree, file: SourceFile, start: number, inner: Node | undefined): Node | undefined {
  const end = `${file.text}\n`.indexOf('\n', start)
  const calls = descendants(file.program, (node) => node.start <= end && node.end >= start).filter(
    (node) => 'callee' in node && node.callee.end > start && node.callee.end <= end,
  ) as Call[]
  const leadsToInner = (call: Call): boolean =>
    functionBehind(tree, call.callee) === functionAround(inner!) || (call !== inner && contains(call, inner!))
  const kinds: ((call: Call) => unknown)[] = inner
    ? [leadsToInner, Boolean]
    : [(call) => isQueryHook(tree, call) || isPrefetchCall(tree, call) || isNewClient(tree, call), hookName, Boolean]
  const [only, ...others] = kinds.map((fits) => calls.filter(fits)).find(({ length }) => length > 0) ?? []
  return others.length === 0 ? only : [only!, ...others].find((call) => call.start === start)
}

/** The call that a stack frame points at. An `async` frame points at an `await`, and gives what is awaited. */
export function callAt(tree: SourceTree, { file: path, line, column }: Location, inner?: Node): Node | undefined {
  const file = tree.file(path)
  const offset = file && offsetAt(file, line, column)
  if (!file || offset === undefined) return undefined
  if (column === 1) return callOnLine(tree, file, offset, inner)
  const start = deepestAt(file.program, offset)
  for (const node of [start, ...ancestors(start)]) {
    if (node.type === 'CallExpression' || node.type === 'NewExpression') return node
    if (node.type === 'AwaitExpression') return unwrap(node.argument)
    if (isFunction(node) || node.type.startsWith('JSX')) break
  }
  return callOnLine(tree, file, offset - column + 1, inner)
}

/** As much of a stack as can be read. */
export function callsAlong(tree: SourceTree, path: readonly Location[]): Node[] {
  const calls: Node[] = []
  for (const location of path) {
    const call = callAt(tree, location, calls.at(-1))
    if (!call) {
      debug.skipped(`the stack from ${location.file}:${location.line}`, 'no single call was found there')
      break
    }
    calls.push(call)
  }
  return calls
}
