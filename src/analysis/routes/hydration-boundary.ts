// Where a component hydrates what its loader sent.
import { getDescendants, getName, getReturnValues, type Fn, type Node } from '../syntax/ast.ts'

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
