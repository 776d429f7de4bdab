// The prefetches that an app makes: on a client, through a helper of its own, or through tRPC.
import { canReject } from '../effects/side-effects.ts'
import { memoizePerTree, type SourceTree } from '../modules/source-tree.ts'
import { getNextStep, skipSteps, type PromiseStep } from '../promises/walk.ts'
import { getExternalName } from '../scopes/definitions.ts'
import { resolveFunction } from '../scopes/usages.ts'
import {
  getCalleeName,
  getDescendants,
  getFunctionName,
  getOwnNodes,
  isFunction,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { findPrefetchesUnder, isPrefetchCall } from './calls.ts'
import { findChoosingCall, traceHandover } from './helpers.ts'
import { getProcedure } from './identity.ts'

export interface Prefetch {
  call: Call
  /** A method of the client, a function of the app's that is handed the options, or tRPC's `api.post.prefetch()`. */
  kind: 'method' | 'helper' | 'procedure'
  options?: Node
  /** The calls of the client that it comes to. */
  inner: Call[]
  /** The call cannot fail. */
  isQuiet: boolean
  /** It is a helper that drops its promise. */
  neverWaits: boolean
}

const PREFETCH_WORDS = ['prefetch', 'ensureQueryData', 'fetchQuery', 'lient.query(', 'lient().query(', 'dehydrate(']

/** The call with what is chained to it. */
export const getChain = (call: Node): Node => skipSteps(call, ({ kind }) => kind === 'method').value

/** The same, with any `Promise.all` around it. */
export function getWholePromise(call: Node): Node {
  const isJoined = ({ kind, node }: PromiseStep): boolean =>
    kind === 'method' || kind === 'join' || (kind === 'element' && getNextStep(node).kind === 'join')
  return skipSteps(call, isJoined).value
}

export const isDropped = (call: Node): boolean => getNextStep(getWholePromise(call)).kind === 'discard'

export const readPrefetch = memoizePerTree((tree, call: Node): Prefetch | undefined => {
  if (call.type !== 'CallExpression') return undefined
  if (isPrefetchCall(tree, call))
    return {
      call,
      kind: 'method',
      options: call.arguments[0],
      inner: [call],
      isQuiet: canReject(tree, call) === 'no',
      neverWaits: false,
    }
  const helper = resolveFunction(tree, call.callee)
  if (!helper?.body)
    return getCalleeName(call)?.startsWith('prefetch') && getProcedure(call)
      ? { call, kind: 'procedure', inner: [], isQuiet: true, neverWaits: false }
      : undefined
  const inner = findPrefetchesUnder(tree, helper)
  const options = inner[0] && findChoosingCall(tree, [inner[0], call]).options
  if (!options || !(call.arguments as Node[]).includes(options)) return undefined
  const chains = inner.map(getChain)
  const doesMore = getOwnNodes(helper.body).some(
    (node) =>
      node.type === 'ThrowStatement' || (node.type === 'AwaitExpression' && !chains.includes(unwrap(node.argument))),
  )
  const isQuiet = !doesMore && chains.every((chain) => canReject(tree, chain) === 'no')
  return { call, kind: 'helper', options, inner, isQuiet, neverWaits: inner.every(isDropped) }
})

export function listPrefetches(tree: SourceTree, code: Node | null | undefined): Prefetch[] {
  return (code ? getOwnNodes(code) : []).flatMap((node) => readPrefetch(tree, node) ?? [])
}

export function isDehydration(tree: SourceTree, node: Node): node is Call {
  return node.type === 'CallExpression' && getExternalName(tree, node.callee) === 'dehydrate'
}

/** The functions that prefetch or take a client's state, in the files that may hold a loader or a Server Component. */
export const listPrefetchingFunctions = memoizePerTree((tree): Fn[] => {
  const helpers = [...new Set(PREFETCH_WORDS.flatMap(tree.mentioning))]
    .flatMap(({ program }) => findPrefetchesUnder(tree, program))
    .flatMap((call) => traceHandover(tree, call.arguments[0])?.fn ?? [])
    .flatMap((fn) => getFunctionName(fn) ?? [])
  return [...new Set([...new Set([...PREFETCH_WORDS, ...helpers])].flatMap(tree.mentioning))]
    .filter(({ path, text }) => /oader|beforeLoad|get\w+Props/.test(text) || /[/\\](page|layout)\.\w+$/.test(path))
    .flatMap(({ program }) => getDescendants(program).filter(isFunction))
    .filter(
      ({ body }) => body && getOwnNodes(body).some((node) => readPrefetch(tree, node) || isDehydration(tree, node)),
    )
})
