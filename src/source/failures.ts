import {
  calleeName,
  contains,
  descendants,
  isFunction,
  nameOf,
  ownAncestors,
  receiverOf,
  type Call,
  type Node,
} from './ast.ts'
import { definitionOf } from './definitions.ts'
import type { SourceTree } from './source-tree.ts'

function onlyLogs(call: Call): boolean {
  return ['console', 'logger', 'log'].includes(nameOf(receiverOf(call)) ?? '') || calleeName(call) === 'String'
}

function hasEffect(node: Node): boolean {
  if (node.type === 'CallExpression') return !onlyLogs(node)
  return node.type === 'ThrowStatement' || node.type === 'AssignmentExpression'
}

/** Whether a `.catch()` with this handler does no more than swallow the error. */
export function swallows(tree: SourceTree, handler: Node | undefined): boolean {
  if (!handler) return false
  const definition = definitionOf(tree, handler)
  if (isFunction(definition)) return !descendants(definition).some(hasEffect)
  return (
    nameOf(handler) === 'noop' || (definition.type === 'MemberExpression' && nameOf(definition.object) === 'console')
  )
}

/** Whether a `try` around this `await` acts on a failure, as with a redirect or a fallback. */
export function failureIsActedOn(awaited: Node): boolean {
  return ownAncestors(awaited).some(
    (node) =>
      node.type === 'TryStatement' &&
      node.handler !== null &&
      contains(node.block, awaited) &&
      descendants(node.handler).some((inner) => hasEffect(inner) || inner.type === 'ReturnStatement'),
  )
}
