import type { Fn, Node } from '../../source/ast.ts'
import { perTree, type SourceTree } from '../../source/source-tree.ts'
import { usagesOf } from '../../source/usages.ts'
import { reactRouterRoute } from './react-router.ts'
import type { Role, Route } from './route.ts'
import { tanstackRoute } from './tanstack.ts'

const slotOf = perTree((): { route?: Route } => ({}))

/** One route is always the same object, however it was reached. */
function routeOf(tree: SourceTree, node: Node, role: Role): Route | undefined {
  const route = tanstackRoute(tree, node, role) ?? reactRouterRoute(tree, node, role)
  return route && (slotOf(tree, route.site).route ??= route)
}

/** The route that has this function, name or element as its component. */
export function routeRendering(tree: SourceTree, node: Node): Route | undefined {
  return routeOf(tree, node, 'component')
}

/** The routes that have this function as their loader. */
export function routesLoadedBy(tree: SourceTree, fn: Fn): Route[] {
  const own = routeOf(tree, fn, 'loader')
  const routes = own ? [own] : usagesOf(tree, fn).flatMap((usage) => routeOf(tree, usage, 'loader') ?? [])
  return routes.filter(({ loader }) => loader === fn)
}
