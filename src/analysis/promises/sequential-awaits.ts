// Whether a prefetch that starts only after another has ended could have started with it.
import { canReject, getEffects, isFailureHandled } from '../effects/side-effects.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { CACHE_READS, isPromiseAll, looksLikePrefetch, RESULTLESS_METHODS } from '../queries/calls.ts'
import { getBinding } from '../scopes/bindings.ts'
import { resolveDefinition } from '../scopes/definitions.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import {
  contains,
  getCallByArgument,
  getCalleeName,
  getDescendants,
  getEnclosingFunction,
  getOutermostWrapper,
  getOwnAncestors,
  getOwnNodes,
  getPatternNames,
  getReceiver,
  isLoop,
  unwrap,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { getFile } from '../syntax/source-file.ts'
import { findWaiter, getNextStep, getWrappedPromise } from './walk.ts'

const CACHE_ACCESS = new Set([...CACHE_READS, 'invalidateQueries', 'removeQueries', 'resetQueries'])

function touchesCache(tree: SourceTree, code: Node[]): boolean {
  const named = code.flatMap((node) => {
    const definition =
      node.type === 'Identifier' || node.type === 'MemberExpression' ? resolveDefinition(tree, node) : node
    return definition === node || looksLikePrefetch(definition) ? [] : definition
  })
  return [...code, ...getReachableCode(tree, named)].some((node) => CACHE_ACCESS.has(getCalleeName(node)))
}

/** The names through which later code can reach an awaited value. Gives nothing if it goes anywhere else. */
function findResultReads(awaited: Node): Node[] | undefined {
  const step = getNextStep(awaited)
  if (step.kind === 'discard' || step.kind === 'return') return []
  const names = step.kind === 'store' ? getPatternNames(step.target) : []
  if (names.length === 0) return undefined
  const references = names.flatMap((name) => getBinding(name)?.references ?? []).filter((name) => !names.includes(name))
  // A closure can be called from anywhere, so it counts as reading the value at once.
  const inClosure = references.some(
    (name) => getEnclosingFunction(name) !== getEnclosingFunction(awaited) && isHoisted(name, awaited),
  )
  return inClosure ? undefined : references
}

function isHoisted(name: Node, awaited: Node): boolean {
  return name.start < awaited.start || getEnclosingFunction(name)?.type === 'FunctionDeclaration'
}

function awaitsOnlyPrefetches(tree: SourceTree, node: Node): boolean {
  const inner = unwrap(node)
  if (inner.type === 'ArrayExpression') return inner.elements.every((item) => !item || awaitsOnlyPrefetches(tree, item))
  if (inner.type !== 'CallExpression') return false
  const next = isPromiseAll(inner)
    ? inner.arguments[0]
    : getCalleeName(inner) === 'catch'
      ? getReceiver(inner)
      : getWrappedPromise(tree, inner)
  return next ? awaitsOnlyPrefetches(tree, next) : looksLikePrefetch(inner)
}

/** Whether this code, which runs before the later call, has no need of anything that `waiters` waited for. */
function isIndependent(tree: SourceTree, code: Node[], waiters: Node[], later: Node): boolean {
  const others = code.filter(
    (node) => node.type === 'AwaitExpression' && !waiters.includes(node) && !contains(node, later),
  )
  if (!others.every((node) => node.type === 'AwaitExpression' && awaitsOnlyPrefetches(tree, node.argument)))
    return false
  if (code.some((node) => node.type === 'YieldExpression' || (node.type === 'ForOfStatement' && node.await)))
    return false
  const within = new Set(code)
  const isRead = (waiter: Node): boolean => findResultReads(waiter)?.some((name) => within.has(name)) ?? true
  return ![...waiters, ...others].some(isRead) && !touchesCache(tree, code)
}

/** Whether a helper only waits for its call, so that its caller waits for nothing else. */
function isThinWrapper(tree: SourceTree, call: Node, canFail: boolean): boolean {
  const waiter = findWaiter(tree, call)
  const fn = getEnclosingFunction(call)
  if (!waiter || !fn) return false
  if (waiter.type !== 'AwaitExpression') return true
  const isReturned = (name: Node): boolean => getOutermostWrapper(name).parent?.type === 'ReturnStatement'
  const rest = getDescendants(fn).filter((node) => node.start >= waiter.end)
  if (canFail && isFailureHandled(tree, waiter)) return false
  return Boolean(findResultReads(waiter)?.every(isReturned)) && isIndependent(tree, rest, [], call)
}

/** Whether a helper gets to its call without waiting, or looking at the cache. */
function startsAtOnce(tree: SourceTree, call: Node): boolean {
  const fn = getEnclosingFunction(call)
  if (!fn?.body || !findWaiter(tree, call)) return false
  const before = getDescendants(fn.body).filter((node) => node.end <= call.end)
  return !before.some((node) => node.type === 'AwaitExpression' && !contains(node, call)) && !touchesCache(tree, before)
}

function findCommonLoop(...nodes: Node[]): Node | undefined {
  return getOwnAncestors(nodes[0]!).find((loop) => isLoop(loop) && nodes.every((node) => contains(loop, node)))
}

/** Whether `later` could start together with `earlier`, both being calls in one function. */
function couldOverlap(tree: SourceTree, earlier: Node, later: Node, canFail = true): boolean {
  const waiter = findWaiter(tree, earlier)
  if (waiter?.type !== 'AwaitExpression' || !findWaiter(tree, later)) return false
  if (canFail && isFailureHandled(tree, waiter)) return false
  if (getOwnAncestors(later).some(({ type }) => type === 'CatchClause')) return false
  const loop = later.start >= waiter.end ? undefined : findCommonLoop(earlier, later)
  if (!loop && later.start < waiter.end) return false
  // An open-ended loop polls or pages: whether it goes on is decided as it goes.
  if (loop && (loop.type.includes('While') || getOwnNodes(loop).some(({ type }) => type === 'BreakStatement')))
    return false
  const between = loop
    ? getDescendants(loop)
    : getDescendants(getEnclosingFunction(earlier) ?? getFile(earlier).program).filter(
        (node) => node.start >= waiter.end && node.end <= later.end,
      )
  return isIndependent(tree, between, [waiter], later)
}

/** A stack can end inside a callback, but the source shows who called it. */
function addMapCalls(path: Node[]): Node[] {
  const fn = getEnclosingFunction(path.at(-1)!)
  const host = fn && getCallByArgument(fn)
  return host && getCalleeName(host) === 'map' ? addMapCalls([...path, host]) : path
}

/** Where two paths part: in the outermost function that they share, or else in the nearest loop. */
function findFork(earlier: Node[], later: Node[]): [number, number] | undefined {
  const pairs = earlier.flatMap((first, i) =>
    later.flatMap((second, j): [number, number][] =>
      getFile(first) === getFile(second) && getEnclosingFunction(first) === getEnclosingFunction(second)
        ? [[i, j]]
        : [],
    ),
  )
  // One `await` is shown as its call by a plain frame, and as all that it waits for by an `async` one.
  const differ = ([i, j]: [number, number]): boolean =>
    !contains(earlier[i]!, later[j]!) && !contains(later[j]!, earlier[i]!)
  return pairs.findLast(differ) ?? pairs.find(([i]) => findCommonLoop(earlier[i]!))
}

function isInSilentTry(tree: SourceTree, call: Node): boolean {
  return getOwnAncestors(call).some(
    (node) => node.type === 'TryStatement' && contains(node.block, call) && getEffects(tree, node).throws === 'no',
  )
}

/** Whether a failure of the first call comes out of the last, where each is the caller of the one before. */
function passesFailureOn(tree: SourceTree, path: Node[]): boolean {
  const isCaught = (call: Node): boolean => {
    const waiter = findWaiter(tree, call)
    const promise = waiter && ('argument' in waiter ? waiter.argument : (waiter as Fn).body)
    return isInSilentTry(tree, call) || (waiter !== undefined && canReject(tree, promise) === 'no')
  }
  return !RESULTLESS_METHODS.has(getCalleeName(path[0])) && !path.some(isCaught)
}

/** The call, in the function that awaits both, which waited for no reason. Each path is a call and its callers. */
export function findSequentialAwait(tree: SourceTree, earlierPath: Node[], laterPath: Node[]): Node | undefined {
  if (earlierPath.length === 0 || laterPath.length === 0) return undefined
  const [earlier, later] = [addMapCalls(earlierPath), addMapCalls(laterPath)]
  const [i, j] = findFork(earlier, later) ?? []
  if (i === undefined || j === undefined) return undefined
  // A call that cannot throw, after one that can: that is how a guard reads.
  const waiter = findWaiter(tree, earlier[i]!)
  const isGuarded =
    passesFailureOn(tree, earlier.slice(0, i + 1)) ||
    (waiter !== undefined && !isInSilentTry(tree, waiter) && getEffects(tree, waiter).throws === 'yes')
  if (isGuarded && !passesFailureOn(tree, later.slice(0, j + 1))) return undefined
  const canFail = !RESULTLESS_METHODS.has(getCalleeName(earlier[0]))
  const isAvoidable =
    earlier.slice(0, i).every((call) => isThinWrapper(tree, call, canFail)) &&
    later.slice(0, j).every((call) => startsAtOnce(tree, call)) &&
    couldOverlap(tree, earlier[i]!, later[j]!, canFail)
  return isAvoidable ? later[j] : undefined
}
