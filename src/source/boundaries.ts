// Where a component hydrates what its loader sent.
import { descendants, nameOf, returnedBy, type Fn, type Node } from './ast.ts'

export function boundaryIn(code: Node): Node | undefined {
  return descendants(code).find(
    (node) => node.type === 'JSXOpeningElement' && nameOf(node.name) === 'HydrationBoundary',
  )
}

/** A boundary that the component leaves out of some of its results, as when it returns a spinner first. */
export function skippedBoundaryIn(component: Fn | undefined): Node | undefined {
  const boundaries = (component ? returnedBy(component) : []).map((result) => (result ? boundaryIn(result) : undefined))
  return boundaries.includes(undefined) ? boundaries.find(Boolean) : undefined
}
