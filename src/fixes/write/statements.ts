// What a loader's statements do, as far as it decides where new code may go.
import { calleeName, descendants, ownAncestors, ownNodes, receiverOf, unwrap, type Node } from '../../source/ast.ts'
import { isJoin, isPrefetchCall } from '../../source/calls.ts'
import { bindingOf, namesIn } from '../../source/scope.ts'

export function isOnlyPrefetching(expression: Node | null | undefined, helpers: Set<string | undefined>): boolean {
  const node = expression && unwrap(expression)
  const is = (inner: Node | null | undefined): boolean => isOnlyPrefetching(inner, helpers)
  switch (node?.type) {
    case 'ArrayExpression':
      return node.elements.every(is)
    case 'SpreadElement':
      return is(node.argument)
    case 'LogicalExpression':
      return is(node.right)
    case 'ConditionalExpression':
      return is(node.consequent) || is(node.alternate)
    case 'Identifier': {
      const declaration = bindingOf(node)?.declaration
      return declaration?.type === 'VariableDeclarator' && declaration.end <= node.start && is(declaration.init)
    }
    case 'CallExpression':
      if (isJoin(node)) return is((node as Node & { arguments: Node[] }).arguments[0])
      if (['catch', 'then', 'finally'].includes(calleeName(node) ?? '')) return is(receiverOf(node))
      if (['map', 'flatMap'].includes(calleeName(node) ?? '')) return descendants(node).some(isPrefetchCall)
      return helpers.has(calleeName(node)) || isPrefetchCall(node)
    default:
      return false
  }
}

/** A statement that may stop the loader, as a sign-in check does. Nothing is prefetched ahead of one. */
function isGuard(statement: Node, helpers: Set<string | undefined>): boolean {
  const call = statement.type === 'ExpressionStatement' && statement.expression
  if (call && call.type === 'CallExpression' && call.callee.type === 'Identifier' && !helpers.has(call.callee.name))
    return true
  return ownNodes(statement).some((node) =>
    node.type === 'AwaitExpression'
      ? !isOnlyPrefetching(node.argument, helpers)
      : node.type === 'ThrowStatement' || node.type === 'ReturnStatement',
  )
}

/** The one promise that a statement always waits for. */
export function promiseIn(statement: Node): Node | undefined {
  if (!['ExpressionStatement', 'VariableDeclaration', 'ReturnStatement'].includes(statement.type)) return undefined
  const [only, ...others] = ownNodes(statement).filter((node) => node.type === 'AwaitExpression')
  if (!only)
    return statement.type === 'ReturnStatement' && statement.argument?.type === 'CallExpression'
      ? statement.argument
      : undefined
  const isConditional = ownAncestors(only).some(
    ({ type }) => type === 'ConditionalExpression' || type === 'LogicalExpression',
  )
  return others.length > 0 || isConditional ? undefined : only.argument
}

/** The call in `if (test) await call`. */
export function conditionalPromiseIn(statement: Node): Node | undefined {
  if (statement.type !== 'IfStatement' || statement.alternate) return undefined
  const [only, ...others] =
    statement.consequent.type === 'BlockStatement' ? statement.consequent.body : [statement.consequent]
  const awaited = only?.type === 'ExpressionStatement' && others.length === 0 ? only.expression : undefined
  return awaited?.type === 'AwaitExpression' && !isJoin(awaited.argument) ? awaited.argument : undefined
}

export function declaresAny(statement: Node, names: Set<string>): boolean {
  return (
    statement.type === 'VariableDeclaration' &&
    statement.declarations.some(({ id }) => namesIn(id).some(({ name }) => names.has(name)))
  )
}

/** The index of the first statement that comes after all checks and all of these variables. */
export function firstReady(statements: Node[], needs: Set<string>, helpers = new Set<string | undefined>()): number {
  return statements.findLastIndex((one) => declaresAny(one, needs) || isGuard(one, helpers)) + 1
}
