// Whether a prefetch that starts only after another has ended could have started with it.
import {
  calleeName,
  callTaking,
  contains,
  descendants,
  functionAround,
  isLoop,
  namesIn,
  ownAncestors,
  ownNodes,
  receiverOf,
  unwrap,
  wrapped,
  type Fn,
  type Node,
} from './ast.ts'
import { CACHE_READS, isJoin, looksLikePrefetch, RESULTLESS_METHODS } from './calls.ts'
import { definitionOf } from './definitions.ts'
import { canReject, effectsOf, failureIsActedOn } from './effects.ts'
import { getNextStep, getWrappedPromise, waiterOf } from './flow.ts'
import { reachOf } from './reach.ts'
import { bindingOf } from './scope.ts'
import { fileOf } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

const CACHE_ACCESS = new Set([...CACHE_READS, 'invalidateQueries', 'removeQueries', 'resetQueries'])

function touchesCache(tree: SourceTree, code: Node[]): boolean {
  const named = code.flatMap((node) => {
    const definition = node.type === 'Identifier' || node.type === 'MemberExpression' ? definitionOf(tree, node) : node
    return definition === node || looksLikePrefetch(definition) ? [] : definition
  })
  return [...code, ...reachOf(tree, named)].some((node) => CACHE_ACCESS.has(calleeName(node)))
}

/** The names through which later code can reach an awaited value. Gives nothing if it goes anywhere else. */
function readersOf(awaited: Node): Node[] | undefined {
  const step = getNextStep(awaited)
  if (step.kind === 'discard' || step.kind === 'return') return []
  const names = step.kind === 'store' ? namesIn(step.target) : []
  if (names.length === 0) return undefined
  const references = names.flatMap((name) => bindingOf(name)?.references ?? []).filter((name) => !names.includes(name))
  // A closure can be called from anywhere, so it counts as reading the value at once.
  const inClosure = references.some(
    (name) => functionAround(name) !== functionAround(awaited) && isHoisted(name, awaited),
  )
  return inClosure ? undefined : references
}

function isHoisted(name: Node, awaited: Node): boolean {
  return name.start < awaited.start || functionAround(name)?.type === 'FunctionDeclaration'
}

function awaitsOnlyPrefetches(tree: SourceTree, node: Node): boolean {
  const inner = unwrap(node)
  if (inner.type === 'ArrayExpression') return inner.elements.every((item) => !item || awaitsOnlyPrefetches(tree, item))
  if (inner.type !== 'CallExpression') return false
  const next = isJoin(inner)
    ? inner.arguments[0]
    : calleeName(inner) === 'catch'
      ? receiverOf(inner)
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
  const isRead = (waiter: Node): boolean => readersOf(waiter)?.some((name) => within.has(name)) ?? true
  return ![...waiters, ...others].some(isRead) && !touchesCache(tree, code)
}

/** Whether a helper only waits for its call, so that its caller waits for nothing else. */
function onlyRelays(tree: SourceTree, call: Node, canFail: boolean): boolean {
  const waiter = waiterOf(tree, call)
  const fn = functionAround(call)
  if (!waiter || !fn) return false
  if (waiter.type !== 'AwaitExpression') return true
  const isReturned = (name: Node): boolean => wrapped(name).parent?.type === 'ReturnStatement'
  const rest = descendants(fn).filter((node) => node.start >= waiter.end)
  if (canFail && failureIsActedOn(tree, waiter)) return false
  return Boolean(readersOf(waiter)?.every(isReturned)) && isIndependent(tree, rest, [], call)
}

/** Whether a helper gets to its call without waiting, or looking at the cache. */
function startsAtOnce(tree: SourceTree, call: Node): boolean {
  const fn = functionAround(call)
  if (!fn?.body || !waiterOf(tree, call)) return false
  const before = descendants(fn.body).filter((node) => node.end <= call.end)
  return !before.some((node) => node.type === 'AwaitExpression' && !contains(node, call)) && !touchesCache(tree, before)
}

function loopAround(...nodes: Node[]): Node | undefined {
  return ownAncestors(nodes[0]!).find((loop) => isLoop(loop) && nodes.every((node) => contains(loop, node)))
}

/** Whether `later` could start together with `earlier`, both being calls in one function. */
export function couldOverlap(tree: SourceTree, earlier: Node, later: Node, canFail = true): boolean {
  const waiter = waiterOf(tree, earlier)
  if (waiter?.type !== 'AwaitExpression' || !waiterOf(tree, later)) return false
  if (canFail && failureIsActedOn(tree, waiter)) return false
  if (ownAncestors(later).some(({ type }) => type === 'CatchClause')) return false
  const loop = later.start >= waiter.end ? undefined : loopAround(earlier, later)
  if (!loop && later.start < waiter.end) return false
  // An open-ended loop polls or pages: whether it goes on is decided as it goes.
  if (loop && (loop.type.includes('While') || ownNodes(loop).some(({ type }) => type === 'BreakStatement')))
    return false
  const between = loop
    ? descendants(loop)
    : descendants(functionAround(earlier) ?? fileOf(earlier).program).filter(
        (node) => node.start >= waiter.end && node.end <= later.end,
      )
  return isIndependent(tree, between, [waiter], later)
}

/** A stack can end inside a callback, but the source shows who called it. */
function withMapCalls(path: Node[]): Node[] {
  const fn = functionAround(path.at(-1)!)
  const host = fn && callTaking(fn)
  return host && calleeName(host) === 'map' ? withMapCalls([...path, host]) : path
}

/** Where two paths part: in the outermost function that they share, or else in the nearest loop. */
function fork(earlier: Node[], later: Node[]): [number, number] | undefined {
  const pairs = earlier.flatMap((first, i) =>
    later.flatMap((second, j): [number, number][] =>
      fileOf(first) === fileOf(second) && functionAround(first) === functionAround(second) ? [[i, j]] : [],
    ),
  )
  // One `await` is shown as its call by a plain frame, and as all that it waits for by an `async` one.
  const differ = ([i, j]: [number, number]): boolean =>
    !contains(earlier[i]!, later[j]!) && !contains(later[j]!, earlier[i]!)
  return pairs.findLast(differ) ?? pairs.find(([i]) => loopAround(earlier[i]!))
}

function isTried(tree: SourceTree, call: Node): boolean {
  return ownAncestors(call).some(
    (node) => node.type === 'TryStatement' && contains(node.block, call) && effectsOf(tree, node).throws === 'no',
  )
}

/** Whether a failure of the first call comes out of the last, where each is the caller of the one before. */
function passesFailureOn(tree: SourceTree, path: Node[]): boolean {
  const isCaught = (call: Node): boolean => {
    const waiter = waiterOf(tree, call)
    const promise = waiter && ('argument' in waiter ? waiter.argument : (waiter as Fn).body)
    return isTried(tree, call) || (waiter !== undefined && canReject(tree, promise) === 'no')
  }
  return !RESULTLESS_METHODS.has(calleeName(path[0])) && !path.some(isCaught)
}

/** The call, in the function that awaits both, which waited for no reason. Each path is a call and its callers. */
export function needlessWait(tree: SourceTree, earlierPath: Node[], laterPath: Node[]): Node | undefined {
  if (earlierPath.length === 0 || laterPath.length === 0) return undefined
  const [earlier, later] = [withMapCalls(earlierPath), withMapCalls(laterPath)]
  const [i, j] = fork(earlier, later) ?? []
  if (i === undefined || j === undefined) return undefined
  // A call that cannot throw, after one that can: that is how a guard reads.
  const waiter = waiterOf(tree, earlier[i]!)
  const isGuarded =
    passesFailureOn(tree, earlier.slice(0, i + 1)) ||
    (waiter !== undefined && !isTried(tree, waiter) && effectsOf(tree, waiter).throws === 'yes')
  if (isGuarded && !passesFailureOn(tree, later.slice(0, j + 1))) return undefined
  const canFail = !RESULTLESS_METHODS.has(calleeName(earlier[0]))
  const isNeedless =
    earlier.slice(0, i).every((call) => onlyRelays(tree, call, canFail)) &&
    later.slice(0, j).every((call) => startsAtOnce(tree, call)) &&
    couldOverlap(tree, earlier[i]!, later[j]!, canFail)
  return isNeedless ? later[j] : undefined
}
