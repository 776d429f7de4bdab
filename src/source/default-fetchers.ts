// The query functions that a client has for queries that bring none.
import { ancestors, calleeName, descendants, nameOf, type Node } from './ast.ts'
import { perTree } from './source-tree.ts'

function isDefault(node: Node): boolean {
  if (node.type !== 'Property' || nameOf(node) !== 'queryFn') return false
  const holder = ancestors(node).find(({ type }) => type === 'Property' || type === 'CallExpression')
  return holder?.type === 'Property' ? nameOf(holder) === 'queries' : calleeName(holder) === 'setQueryDefaults'
}

/** Each is a `queryFn` property. */
export const defaultFetchersIn = perTree((tree): Node[] =>
  tree
    .mentioning('queryFn')
    .filter(({ text }) => /\bqueries\s*:|setQueryDefaults/.test(text))
    .flatMap(({ program }) => descendants(program).filter(isDefault)),
)
