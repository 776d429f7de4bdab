// What the arrival of a query's data changes on the page. It only reads, and only while an arrival renders.
import type { Shown, WatchArrival } from '../probe/context.ts'
import type { Query } from '../probe/library.ts'
import { findReactRoots, isRendering, showsPendingView } from '../probe/pending-view.ts'
import { markTask } from '../probe/same-task.ts'
import { filterByReaders } from './readers.ts'
import { addRegion, measureNode } from './regions.ts'

/** Long enough for the render, and for one that its effects cause. */
const RENDER_MS = 50
/** React holds back what was suspended for up to 300 ms. */
const SUSPENDED_MS = 450
/** A page that never stops rendering must not hold its verdict. */
const MOST_WAITS = 20
const MOST_MEASURED = 100
/** These show nothing, and a component that is mounted anew changes them. */
const UNSEEN_ATTRIBUTE = /^(id$|aria-|data-)/

interface Arrival {
  query: Query
  suspends: boolean
  commits: MutationRecord[][]
  isSameTask(): boolean
  hasCommitted(): boolean
  /** Another query has begun to render, so what changes now is not this one's doing. */
  isOvertaken?: boolean
}

interface Change {
  node: Node
  top: number
  bottom: number
  isBeside: boolean
}

/** What has gone has no place any more, but what stood before it does. */
function measureGap(parent: Node, previous: Node | null): Change[] {
  const around = measureNode(parent)
  if (!around) return []
  const top = (previous && measureNode(previous)?.bottom) ?? around.top
  return [{ node: parent, top, bottom: top + 1, isBeside: false }]
}

function measureChanges({ type, target, addedNodes, previousSibling, attributeName }: MutationRecord): Change[] {
  if (type === 'attributes' && UNSEEN_ATTRIBUTE.test(attributeName!)) return []
  const nodes = type === 'childList' ? [...addedNodes].slice(0, MOST_MEASURED) : [target]
  if (nodes.length === 0) return target === document.body ? [] : measureGap(target, previousSibling)
  return nodes.flatMap((node) => {
    const box = node.nodeName === 'PREFETCH-GUARD-OVERLAY' ? undefined : measureNode(node)
    if (box) return { node, top: box.top, bottom: box.bottom, isBeside: box.right <= 0 || box.left >= innerWidth }
    return attributeName === 'hidden' && node.parentNode ? measureGap(node.parentNode, node.previousSibling) : []
  })
}

function measureCommit(records: MutationRecord[]): Shown {
  const changes = records.slice(0, MOST_MEASURED).flatMap(measureChanges)
  const isInView = ({ top, bottom, isBeside }: Change): boolean =>
    !isBeside && top + scrollY < innerHeight && bottom + scrollY > 0
  const isWhole = records.length <= MOST_MEASURED
  const impact = changes.some(isInView) ? 'visible' : !isWhole ? undefined : changes.length > 0 ? 'offscreen' : 'none'
  return { impact, region: changes.length > 0 ? addRegion(changes.map(({ node }) => node)) : undefined }
}

function measureArrival({ query, commits, suspends }: Arrival): Shown {
  const own = new Set(filterByReaders(commits.flat(), query))
  const owned = commits.map((records) => records.filter((record) => own.has(record)))
  // A hook that suspends holds back all of its boundary.
  for (const records of suspends ? [...owned, ...commits] : owned) {
    const shown = measureCommit(records)
    if (shown.impact !== 'none') return shown
  }
  // It may have been drawn, or be held back by another query.
  const mayBeUnseen = document.querySelector('canvas') !== null || (suspends && showsPendingView())
  return { impact: mayBeUnseen ? undefined : 'none' }
}

/** Returns a test of whether React has committed since. Other libraries commit at once. */
function markCommit(): () => boolean {
  const trees = findReactRoots().map((root) => [root, root.current] as const)
  return () => trees.length === 0 || trees.some(([root, tree]) => root.current !== tree)
}

export function createArrivalWatch(safely: (work: () => void) => void): WatchArrival {
  const arrivals = new Set<Arrival>()
  const observer = new MutationObserver(take)

  function take(records: MutationRecord[]): void {
    if (records.length === 0) return
    for (const { isOvertaken, commits } of arrivals) if (!isOvertaken) commits.push(records)
  }

  return (query, suspends, report) => {
    take(observer.takeRecords())
    if (arrivals.size === 0)
      observer.observe(document, { subtree: true, childList: true, characterData: true, attributes: true })
    // React may spread one render over many tasks, so its commit tells when an arrival is over.
    for (const other of arrivals) other.isOvertaken ||= !other.suspends && !other.isSameTask() && other.hasCommitted()
    const arrival: Arrival = { query, suspends, commits: [], isSameTask: markTask(), hasCommitted: markCommit() }
    let waits = 0
    arrivals.add(arrival)
    function finish(): void {
      if (!arrival.isOvertaken && isRendering() && (waits += 1) <= MOST_WAITS) return void setTimeout(finish, RENDER_MS)
      let shown: Shown = {}
      arrivals.delete(arrival)
      if (arrivals.size === 0) observer.disconnect()
      safely(() => (shown = measureArrival(arrival)))
      report(shown)
    }
    setTimeout(finish, suspends ? SUSPENDED_MS : RENDER_MS)
  }
}
