import { callOf, callTaking, functionAround, wrapped, type Node } from '../../source/ast.ts'
import { fileOf } from '../../source/source-file.ts'
import { perTree, type SourceTree } from '../../source/source-tree.ts'
import { passesPropsOn, usagesOf } from '../../source/usages.ts'
import type { Sighting } from '../trace/reads.ts'
import { routeRendering } from './index.ts'
import type { Route } from './route.ts'

/** A component of a design system can be reached in more ways than are worth listing. */
const MOST_STEPS = 3000

const cachedUsages = perTree(usagesOf)
const cachedRoute = perTree(routeRendering)

/** What stands between a component and the route that names it. */
function wrapperOf(tree: SourceTree, component: Node): Node | undefined {
  const host = callTaking(component)
  if (host) return passesPropsOn(tree, host) ? wrapperOf(tree, host) : host
  const holder = wrapped(component).parent!
  return /^(Property|VariableDeclarator|Program|JSXElement|Export\w+)$/.test(holder.type) ? undefined : holder
}

/** Climbs from a hook to the routes that render it. `callers` are the calls that its stack showed. */
export function sightingsOf(tree: SourceTree, start: Node, callers: Node[] = []): Sighting<Route>[] {
  const sightings: Sighting<Route>[] = []
  const queue = [[start]]
  const found = (component: Node, sites: Node[]): boolean => {
    const route = cachedRoute(tree, component)
    return Boolean(route && sightings.push({ route, sites, wrapper: wrapperOf(tree, component) }))
  }
  for (let step = 0; step < Math.min(queue.length, MOST_STEPS); step++) {
    const sites = queue[step]!
    const site = sites.at(-1)!
    if (found(site, sites)) continue
    const fn = functionAround(site)
    if (!fn || fileOf(fn).hasMarkup || found(fn, sites)) continue
    const usages = cachedUsages(tree, fn)
    if (usages.length === 0 && functionAround(fn)) queue.push([...sites, fn])
    const pinned = usages.filter((usage) => callers.includes(callOf(usage)!))
    for (const usage of pinned.length > 0 ? pinned : usages) {
      const next = usage.parent?.type === 'JSXOpeningElement' ? usage.parent : callOf(usage)
      if (!next) found(usage, sites)
      else if (!sites.includes(next)) queue.push([...sites, next])
    }
  }
  return sightings
}
