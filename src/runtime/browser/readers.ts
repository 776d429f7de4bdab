// The part of a React page that a query's data can reach: the components that read it, and all that they render.
import type { Query } from '../probe/library.ts'
import { findReactRoots, type Fiber } from '../probe/pending-view.ts'

interface HookState {
  memoizedState?: { getCurrentQuery?(): Query; getQueries?(): Query[] } | null
  next?: HookState | null
}

/** The library's hooks keep their observer in `useState`. */
function readsQuery({ memoizedState, stateNode }: Fiber, query: Query): boolean {
  for (let hook = stateNode ? null : (memoizedState as HookState | null); hook; hook = hook.next ?? null) {
    const state = hook.memoizedState
    if (typeof state !== 'object' || !state || !('getOptimisticResult' in state)) continue
    if (state.getCurrentQuery?.() === query || state.getQueries?.().includes(query)) return true
  }
  return false
}

/** Leaves out the changes that others made at the same moment. Where no reader is found, it keeps all. */
export function filterByReaders(records: MutationRecord[], query: Query): MutationRecord[] {
  if (records.length === 0) return records
  const [own, parents] = [new Set<Node>(), new Set<Node | undefined>()]
  function visit(first: Fiber | null, parent: Node | undefined, isInside: boolean): void {
    for (let fiber = first; fiber; fiber = fiber.sibling) {
      const node = fiber.stateNode instanceof Node ? fiber.stateNode : undefined
      const isReader = !isInside && readsQuery(fiber, query)
      if (isReader) parents.add(parent)
      if (isInside && node) own.add(node)
      visit(fiber.child, node ?? parent, isInside || isReader)
    }
  }
  for (const { current, containerInfo } of findReactRoots()) visit(current, containerInfo, false)
  if (parents.size === 0) return records
  const isOwn = (node: Node | null): boolean => node !== null && (own.has(node) || isOwn(node.parentNode))
  return records.filter(
    ({ type, target, addedNodes }) =>
      isOwn(target) ||
      (addedNodes.length > 0 ? [...addedNodes].some(isOwn) : type === 'childList' && parents.has(target)),
  )
}
