// A generic function's type parameters mean nothing in a loader.
import { ancestors, contains, descendants, isFunction, nameOf, type Node } from '../../source/ast.ts'

/** `lists` are the type arguments of calls, which can do without them. A `stray` use cannot be left out. */
export function typeParametersIn(code: Node): { lists: Node[]; stray: Node | undefined } {
  const declared = ancestors(code)
    .filter(isFunction)
    .flatMap((fn) => fn.typeParameters?.params.map(({ name }) => name.name) ?? [])
  const uses = (declared.length > 0 ? descendants(code) : []).filter(
    (node) => node.type === 'TSTypeReference' && declared.includes(nameOf(node.typeName) ?? ''),
  )
  const listOf = (use: Node): Node | undefined =>
    ancestors(use).find(
      (above) =>
        above.type === 'TSTypeParameterInstantiation' &&
        above.parent?.type === 'CallExpression' &&
        contains(code, above),
    )
  return { lists: [...new Set(uses.flatMap((use) => listOf(use) ?? []))], stray: uses.find((use) => !listOf(use)) }
}
