import { callOf, functionAround, type Node } from '../../source/ast.ts'
import { fileOf } from '../../source/source-file.ts'
import { perTree, type SourceTree } from '../../source/source-tree.ts'
import { usagesOf } from '../../source/usages.ts'
import { routeRendering } from '../frameworks/index.ts'
import type { Route } from '../frameworks/route.ts'

/** One way in which a route comes to run some code. */
export interface Sighting {
  route: Route
  /** The code, then each call, element or inline callback that leads to it, ending in the route's component. */
  sites: Node[]
}

/** A component of a design system can be reached in more ways than are worth listing. */
const MOST_STEPS = 3000

const cachedUsages = perTree(usagesOf)
const cachedRoute = perTree(routeRendering)

/** Climbs from a hook to the routes that render it. `callers` are the calls that its stack showed. */
export function sightingsOf(tree: SourceTree, start: Node, callers: Node[] = []): Sighting[] {
  const sightings: Sighting[] = []
  const queue = [[start]]
  const found = (route: Route | undefined, sites: Node[]): boolean => Boolean(route && sightings.push({ route, sites }))
  for (let step = 0; step < Math.min(queue.length, MOST_STEPS); step++) {
    const sites = queue[step]!
    const site = sites.at(-1)!
    if (found(cachedRoute(tree, site), sites)) continue
    const fn = functionAround(site)
    if (!fn || fileOf(fn).hasMarkup || found(cachedRoute(tree, fn), sites)) continue
    const usages = cachedUsages(tree, fn)
    if (usages.length === 0 && functionAround(fn)) queue.push([...sites, fn])
    const pinned = usages.filter((usage) => callers.includes(callOf(usage)!))
    for (const usage of pinned.length > 0 ? pinned : usages) {
      const next = usage.parent?.type === 'JSXOpeningElement' ? usage.parent : callOf(usage)
      if (!next) found(cachedRoute(tree, usage), sites)
      else if (!sites.includes(next)) queue.push([...sites, next])
    }
  }
  return sightings
}
