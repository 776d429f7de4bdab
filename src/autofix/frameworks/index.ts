import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { findUsages } from '../../analysis/scopes/usages.ts'
import type { Fn, Node } from '../../analysis/syntax/ast.ts'
import { nextRoute } from './next.ts'
import { reactRouterRoute } from './react-router.ts'
import type { Role, Route } from './route.ts'
import { tanstackRoute } from './tanstack.ts'

/** Each gives the route that has a node as its component or its loader. */
const FRAMEWORKS = [nextRoute, tanstackRoute, reactRouterRoute]

function getPath(tree: SourceTree, node: Node, role: Role): Route | undefined {
  return FRAMEWORKS.reduce<Route | undefined>((route, find) => route ?? find(tree, node, role), undefined)
}

/** The route that has this function, name or element as its component. */
export function routeRendering(tree: SourceTree, node: Node): Route | undefined {
  return getPath(tree, node, 'component')
}

/** The routes that have this function as their loader. */
export function routesLoadedBy(tree: SourceTree, fn: Fn): Route[] {
  const own = getPath(tree, fn, 'loader')
  const routes = own ? [own] : findUsages(tree, fn).flatMap((usage) => getPath(tree, usage, 'loader') ?? [])
  return routes.filter(({ loader }) => loader === fn)
}
