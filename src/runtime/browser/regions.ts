// The parts of the page that each query's arrival changed. The panel, which is another bundle, outlines them.
import { shared } from '../probe/global.ts'

const MOST_REGIONS = 1000

const getStore = (): { count: number; nodes: Map<number, WeakRef<Node>[]> } =>
  shared('vite-plugin-prefetch-guard:regions', () => ({ count: 0, nodes: new Map() }))

export function addRegion(nodes: Node[]): number {
  const store = getStore()
  store.nodes.delete(store.count - MOST_REGIONS)
  store.nodes.set(
    store.count,
    nodes.map((node) => new WeakRef(node)),
  )
  return store.count++
}

export function getRegion(region: number): Node[] {
  return (getStore().nodes.get(region) ?? []).flatMap((reference) => reference.deref() ?? [])
}

/** Where a node shows, if it does. A range also measures text, and an element that has no box of its own. */
export function measureNode(node: Node): DOMRect | undefined {
  const element = node instanceof Element ? node : node.parentElement
  if (!node.isConnected || !element || getComputedStyle(element).visibility === 'hidden') return undefined
  const range = new Range()
  range.selectNode(node)
  const box = range.getBoundingClientRect()
  // Text for screen readers is left one pixel.
  const own = element.getBoundingClientRect()
  const isClipped = own.width === 1 && own.height === 1
  return box.width > 0 && box.height > 0 && !isClipped ? box : undefined
}
