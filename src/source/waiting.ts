import { calleeName, callTaking, functionAround, methodCallOn, wrapped, type Node } from './ast.ts'
import { isJoin } from './calls.ts'
import { swallows } from './effects.ts'
import { relayedBy } from './relays.ts'
import type { SourceTree } from './source-tree.ts'

/** The `list.map(…)` whose callback holds this node. */
export function mapAround(node: Node): Node | undefined {
  const fn = functionAround(node)
  const host = fn && callTaking(fn)
  return calleeName(host) === 'map' ? host : undefined
}

/**
 * The `await`, `return` or arrow function that takes a promise, if nothing on the way acts on its outcome.
 * The way may lead through `Promise.all`, a condition, and a `.catch()` or a helper that swallows.
 */
export function waiterOf(tree: SourceTree, promise: Node): Node | undefined {
  const node = wrapped(promise)
  const parent = node.parent!
  const method = methodCallOn(node)
  if (method) {
    const isQuiet = calleeName(method) === 'catch' && swallows(tree, method.arguments[0])
    return isQuiet ? waiterOf(tree, method) : undefined
  }
  if (['AwaitExpression', 'ReturnStatement', 'ArrowFunctionExpression'].includes(parent.type)) return parent
  const passesOn =
    parent.type === 'ArrayExpression' ||
    parent.type === 'SpreadElement' ||
    (parent.type === 'ConditionalExpression' && parent.test !== node) ||
    (parent.type === 'LogicalExpression' && parent.right === node) ||
    (parent.type === 'CallExpression' && relayedBy(tree, parent) === node) ||
    isJoin(parent)
  return passesOn ? waiterOf(tree, parent) : undefined
}
