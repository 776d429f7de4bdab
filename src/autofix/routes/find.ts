// From a hook or a loader to its routes.
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { findUsages, passesPropsOn } from '../../analysis/scopes/usages.ts'
import {
  getCallByArgument,
  getCallByCallee,
  getEnclosingFunction,
  getOutermostWrapper,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { findNextRoute } from './next.ts'
import { findReactRouterRoute } from './react-router.ts'
import type { Role, Route } from './route.ts'
import { findTanstackRoute } from './tanstack.ts'

/** One way in which a route comes to run some code. */
export interface RenderPath {
  route: Route
  /** The code, then each call, element or inline callback that leads to it, ending in the route's component. */
  sites: Node[]
  /** The call that makes the route's component out of that one, as `withAuth(Page)` does. */
  wrapper?: Node
}

/** A component of a design system can be reached in more ways than are worth listing. */
const MAX_STEPS = 3000

function findRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  return (
    findNextRoute(tree, node, role) ?? findTanstackRoute(tree, node, role) ?? findReactRouterRoute(tree, node, role)
  )
}

const listUsages = memoizePerTree(findUsages)
const findRenderingRoute = memoizePerTree((tree, node: Node) => findRoute(tree, node, 'component'))

/** The routes that have this function as their loader. */
export const listLoadedRoutes = memoizePerTree((tree, fn: Fn): Route[] => {
  const own = findRoute(tree, fn, 'loader')
  const routes = own ? [own] : listUsages(tree, fn).flatMap((usage) => findRoute(tree, usage, 'loader') ?? [])
  return routes.filter(({ loader }) => loader === fn)
})

function findWrapper(tree: SourceTree, component: Node): Node | undefined {
  const host = getCallByArgument(component)
  if (host) return passesPropsOn(tree, host) ? findWrapper(tree, host) : host
  const holder = getOutermostWrapper(component).parent!
  return /^(Property|VariableDeclarator|Program|JSXElement|Export\w+)$/.test(holder.type) ? undefined : holder
}

/** Climbs from a hook to the routes that render it. `callers` are the calls that its stack showed. */
export function listRenderPaths(tree: SourceTree, start: Node, callers: Node[] = []): RenderPath[] {
  const paths: RenderPath[] = []
  const queue = [[start]]
  const endsAt = (component: Node, sites: Node[]): boolean => {
    const route = findRenderingRoute(tree, component)
    return Boolean(route && paths.push({ route, sites, wrapper: findWrapper(tree, component) }))
  }
  for (let step = 0; step < Math.min(queue.length, MAX_STEPS); step++) {
    const sites = queue[step]!
    const site = sites.at(-1)!
    if (endsAt(site, sites)) continue
    const fn = getEnclosingFunction(site)
    if (!fn || getFile(fn).hasMarkup || endsAt(fn, sites)) continue
    const usages = listUsages(tree, fn)
    if (usages.length === 0 && getEnclosingFunction(fn)) queue.push([...sites, fn])
    const pinned = usages.filter((usage) => callers.includes(getCallByCallee(usage)!))
    for (const usage of pinned.length > 0 ? pinned : usages) {
      const next = usage.parent?.type === 'JSXOpeningElement' ? usage.parent : getCallByCallee(usage)
      if (!next) endsAt(usage, sites)
      else if (!sites.includes(next)) queue.push([...sites, next])
    }
  }
  return paths
}
