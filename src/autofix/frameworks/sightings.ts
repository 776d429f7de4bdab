import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { findUsages, passesPropsOn } from '../../analysis/scopes/usages.ts'
import {
  getCallByArgument,
  getCallByCallee,
  getEnclosingFunction,
  getOutermostWrapper,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import type { RenderPath } from '../trace/reads.ts'
import { routeRendering } from './index.ts'
import type { Route } from './route.ts'

/** A component of a design system can be reached in more ways than are worth listing. */
const MOST_STEPS = 3000

const cachedUsages = memoizePerTree(findUsages)
const cachedRoute = memoizePerTree(routeRendering)

/** What stands between a component and the route that names it. */
function wrapperOf(tree: SourceTree, component: Node): Node | undefined {
  const host = getCallByArgument(component)
  if (host) return passesPropsOn(tree, host) ? wrapperOf(tree, host) : host
  const holder = getOutermostWrapper(component).parent!
  return /^(Property|VariableDeclarator|Program|JSXElement|Export\w+)$/.test(holder.type) ? undefined : holder
}

/** Climbs from a hook to the routes that render it. `callers` are the calls that its stack showed. */
export function listRenderPaths(tree: SourceTree, start: Node, callers: Node[] = []): RenderPath<Route>[] {
  const sightings: RenderPath<Route>[] = []
  const queue = [[start]]
  const found = (component: Node, sites: Node[]): boolean => {
    const route = cachedRoute(tree, component)
    return Boolean(route && sightings.push({ route, sites, wrapper: wrapperOf(tree, component) }))
  }
  for (let step = 0; step < Math.min(queue.length, MOST_STEPS); step++) {
    const sites = queue[step]!
    const site = sites.at(-1)!
    if (found(site, sites)) continue
    const fn = getEnclosingFunction(site)
    if (!fn || getFile(fn).hasMarkup || found(fn, sites)) continue
    const usages = cachedUsages(tree, fn)
    if (usages.length === 0 && getEnclosingFunction(fn)) queue.push([...sites, fn])
    const pinned = usages.filter((usage) => callers.includes(getCallByCallee(usage)!))
    for (const usage of pinned.length > 0 ? pinned : usages) {
      const next = usage.parent?.type === 'JSXOpeningElement' ? usage.parent : getCallByCallee(usage)
      if (!next) found(usage, sites)
      else if (!sites.includes(next)) queue.push([...sites, next])
    }
  }
  return sightings
}
