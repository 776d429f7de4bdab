import { isFunction, type Node } from '../../source/ast.ts'
import { nextConfigOf } from '../../source/next-project.ts'
import type { SourceTree } from '../../source/source-tree.ts'
import { appRouteOf } from './next-app.ts'
import { pagesRouteOf } from './next-pages.ts'
import type { Role, Route } from './route.ts'

/** The route of either of Next.js's routers whose component or loader this node is. */
export function nextRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  if (!isFunction(node) || !nextConfigOf(tree)) return undefined
  return pagesRouteOf(tree, node, role) ?? appRouteOf(tree, node)
}
