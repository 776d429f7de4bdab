// The query functions that a client has for queries that bring none.
import { memoizePerTree } from '../modules/source-tree.ts'
import { getAncestors, getCalleeName, getDescendants, getName, type Node } from '../syntax/ast.ts'

function isDefaultQueryFn(node: Node): boolean {
  if (node.type !== 'Property' || getName(node) !== 'queryFn') return false
  const holder = getAncestors(node).find(({ type }) => type === 'Property' || type === 'CallExpression')
  return holder?.type === 'Property' ? getName(holder) === 'queries' : getCalleeName(holder) === 'setQueryDefaults'
}

/** Each is a `queryFn` property. */
export const findDefaultQueryFns = memoizePerTree((tree): Node[] =>
  tree
    .mentioning('queryFn')
    .filter(({ text }) => /\bqueries\s*:|setQueryDefaults/.test(text))
    .flatMap(({ program }) => getDescendants(program).filter(isDefaultQueryFn)),
)
