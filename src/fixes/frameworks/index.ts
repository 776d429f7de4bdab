import type { SourceTree } from '../../source/modules/source-tree.ts'
import { findUsages } from '../../source/scopes/usages.ts'
import type { Fn, Node } from '../../source/syntax/ast.ts'
import { nextRoute } from './next.ts'
import { reactRouterRoute } from './react-router.ts'
import type { Role, Route } from './route.ts'
import { tanstackRoute } from './tanstack.ts'

/** Each gives the route that has a node as its component or its loader. */
const FRAMEWORKS = [nextRoute, tanstackRoute, reactRouterRoute]

function routeOf(tree: SourceTree, node: Node, role: Role): Route | undefined {
  return FRAMEWORKS.reduce<Route | undefined>((route, find) => route ?? find(tree, node, role), undefined)
}

/** The route that has this function, name or element as its component. */
export function routeRendering(tree: SourceTree, node: Node): Route | undefined {
  return routeOf(tree, node, 'component')
}

/** The routes that have this function as their loader. */
export function routesLoadedBy(tree: SourceTree, fn: Fn): Route[] {
  const own = routeOf(tree, fn, 'loader')
  const routes = own ? [own] : findUsages(tree, fn).flatMap((usage) => routeOf(tree, usage, 'loader') ?? [])
  return routes.filter(({ loader }) => loader === fn)
}
