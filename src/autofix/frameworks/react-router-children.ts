// React Router runs a layout's loader beside those of the routes inside it, so none of their guards holds it back.
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { findGuard } from '../../analysis/routes/guards.ts'
import { findExport, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { getName, getProperty, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { pathFrom, type Draft } from '../write/draft.ts'
import { quote } from '../write/quote.ts'
import { loaderBehind } from './react-router-loader.ts'
import { placementOf } from './react-router-paths.ts'

/** The loaders of the route modules that are inside this one, or may be. */
export const loadersBelow = memoizePerTree((tree, layout: SourceFile): Node[] =>
  tree.mentioning('oader').flatMap((file) => {
    const loaders = ['loader', 'clientLoader'].flatMap((name) => findExport(tree, file, name) ?? [])
    const placement = file !== layout && loaders.length > 0 && placementOf(tree, file)
    return placement && (placement.root === layout || (placement.parents?.includes(layout) ?? true)) ? loaders : []
  }),
)

/** The same for a route object. */
export function loadersUnder(tree: SourceTree, route: Node): Node[] {
  const children = getProperty(route, 'children')
  return (children ? getReachableCode(tree, [children.value]) : []).flatMap((node) =>
    node.type === 'Property' && node.parent !== route && getName(node) === 'loader' ? node.value : [],
  )
}

export function doubtChildren(draft: Draft, loaders: Node[]): void {
  const { tree } = draft
  for (const written of loaders) {
    const loader = loaderBehind(tree, written)
    const guard = loader
      ? findGuard(tree, loader, getName(written) === 'clientLoader' || written.parent?.type === 'Property')
      : resolveDefinition(tree, written)
    if (!guard) continue
    return draft.doubt(
      `A route inside this one may turn a visitor away (see ${quote(guard)} in \`${pathFrom(tree.root, getFile(guard))}\`), and the prefetch would not wait for it.`,
    )
  }
}
