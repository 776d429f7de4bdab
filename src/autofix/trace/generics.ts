// A generic function's type parameters mean nothing in a loader.
import { contains, getAncestors, getDescendants, getName, isFunction, type Node } from '../../analysis/syntax/ast.ts'

/** `lists` are the type arguments of calls, which can do without them. A `stray` use cannot be left out. */
export function typeParametersIn(code: Node): { lists: Node[]; stray: Node | undefined } {
  const declared = getAncestors(code)
    .filter(isFunction)
    .flatMap((fn) => fn.typeParameters?.params.map(({ name }) => name.name) ?? [])
  const uses = (declared.length > 0 ? getDescendants(code) : []).filter(
    (node) => node.type === 'TSTypeReference' && declared.includes(getName(node.typeName) ?? ''),
  )
  const listOf = (use: Node): Node | undefined =>
    getAncestors(use).find(
      (above) =>
        above.type === 'TSTypeParameterInstantiation' &&
        above.parent?.type === 'CallExpression' &&
        contains(code, above),
    )
  return { lists: [...new Set(uses.flatMap((use) => listOf(use) ?? []))], stray: uses.find((use) => !listOf(use)) }
}
