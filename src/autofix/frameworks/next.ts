import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getNextConfig } from '../../analysis/routes/next-project.ts'
import { isFunction, type Node } from '../../analysis/syntax/ast.ts'
import { appRouteOf } from './next-app.ts'
import { pagesRouteOf } from './next-pages.ts'
import type { Role, Route } from './route.ts'

/** The route of either of Next.js's routers whose component or loader this node is. */
export function nextRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  if (!isFunction(node) || !getNextConfig(tree)) return undefined
  return pagesRouteOf(tree, node, role) ?? appRouteOf(tree, node)
}
