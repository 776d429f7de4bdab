// React Router runs a layout's loader beside those of the routes inside it, so none of their guards holds it back.
import { nameOf, propertyOf, type Node } from '../../source/ast.ts'
import { definitionOf, exportOf } from '../../source/definitions.ts'
import { reachOf } from '../../source/reach.ts'
import { refusalIn } from '../../source/refusals.ts'
import { fileOf, type SourceFile } from '../../source/source-file.ts'
import { perTree, type SourceTree } from '../../source/source-tree.ts'
import { pathFrom, type Draft } from '../write/draft.ts'
import { quote } from '../write/quote.ts'
import { loaderBehind } from './react-router-loader.ts'
import { placementOf } from './react-router-paths.ts'

/** The loaders of the route modules that are inside this one, or may be. */
export const loadersBelow = perTree((tree, layout: SourceFile): Node[] =>
  tree.mentioning('oader').flatMap((file) => {
    const loaders = ['loader', 'clientLoader'].flatMap((name) => exportOf(tree, file, name) ?? [])
    const placement = file !== layout && loaders.length > 0 && placementOf(tree, file)
    return placement && (placement.root === layout || (placement.parents?.includes(layout) ?? true)) ? loaders : []
  }),
)

/** The same for a route object. */
export function loadersUnder(tree: SourceTree, route: Node): Node[] {
  const children = propertyOf(route, 'children')
  return (children ? reachOf(tree, [children.value]) : []).flatMap((node) =>
    node.type === 'Property' && node.parent !== route && nameOf(node) === 'loader' ? node.value : [],
  )
}

export function doubtChildren(draft: Draft, loaders: Node[]): void {
  const { tree } = draft
  for (const written of loaders) {
    const loader = loaderBehind(tree, written)
    const guard = loader
      ? refusalIn(tree, loader, nameOf(written) === 'clientLoader' || written.parent?.type === 'Property')
      : definitionOf(tree, written)
    if (!guard) continue
    return draft.doubt(
      `A route inside this one may turn a visitor away (see ${quote(guard)} in \`${pathFrom(tree.root, fileOf(guard))}\`), and the prefetch would not wait for it.`,
    )
  }
}
