// Where a component hydrates what its loader sent.
import type { SourceTree } from '../modules/source-tree.ts'
import { getExternalName } from '../scopes/definitions.ts'
import { resolveFunction } from '../scopes/usages.ts'
import { getFile } from '../syntax/source-file.ts'
import { getOwnAncestors, unwrap, getDescendants, getName, getReturnValues, type Fn, type Node } from '../syntax/ast.ts'

export function findBoundary(code: Node): Node | undefined {
  return getDescendants(code).find(
    (node) => node.type === 'JSXOpeningElement' && getName(node.name) === 'HydrationBoundary',
  )
}

/** A boundary that the component leaves out of some of its results, as when it returns a spinner first. */
export function findSkippedBoundary(component: Fn | undefined): Node | undefined {
  const boundaries = (component ? getReturnValues(component) : []).map((result) =>
    result ? findBoundary(result) : undefined,
  )
  return boundaries.includes(undefined) ? boundaries.find(Boolean) : undefined
}

function listChildren(node: Node | null | undefined): Node[] {
  const children = node?.type === 'JSXElement' || node?.type === 'JSXFragment' ? node.children : []
  return children.filter(({ type }) => type !== 'JSXText')
}

/** A boundary with nothing inside it, or a component that renders only that. */
function isEmptyBoundary(tree: SourceTree, node: Node, depth = 3): boolean {
  if (node.type !== 'JSXElement' || depth === 0) return false
  const { name } = node.openingElement
  if (
    listChildren(node).some(
      (child) => depth === 3 || !('expression' in child) || getName(child.expression as Node) !== 'children',
    )
  )
    return false
  const component = resolveFunction(tree, name)
  if (!component) return ['HydrationBoundary', 'Hydrate'].includes(getExternalName(tree, name) ?? '')
  return getReturnValues(component).some((result) => result && isEmptyBoundary(tree, unwrap(result), depth - 1))
}

/** An empty boundary hydrates only for what renders after it. Finds one that follows other content, beside a prefetch or in these files. */
export function findLateBoundary(tree: SourceTree, calls: Node[], paths: readonly string[]): Node | undefined {
  const followsContent = (node: Node): boolean =>
    [node, ...getOwnAncestors(node)].some((inner) => listChildren(inner.parent).indexOf(inner) > 0)
  return [...new Set([...calls.map(getFile), ...paths.flatMap((path) => tree.file(path) ?? [])])]
    .flatMap(({ program }) => getDescendants(program))
    .find((node) => node.type === 'JSXElement' && followsContent(node) && isEmptyBoundary(tree, node))
}
