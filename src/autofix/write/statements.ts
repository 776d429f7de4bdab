// What a loader's statements do, as far as it decides where new code may go.
import { canReject, isPure } from '../../analysis/effects/side-effects.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { isPrefetchCall, isPromiseAll } from '../../analysis/queries/calls.ts'
import { normalizeCode } from '../../analysis/queries/identity.ts'
import { getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getCalleeName,
  getChildren,
  getOwnNodes,
  getPatternNames,
  getReturnValues,
  isFunction,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getBranchConditions } from '../../analysis/syntax/conditions.ts'
import { getText } from '../../analysis/syntax/source-file.ts'

/** What the model says of a loader's code. It goes by text, so that it holds while the loader is being rewritten. */
export interface LoaderFacts {
  /** It may stop the loader, as a sign-in check does, or set something up. Nothing is prefetched ahead of it. */
  guards(code: Node): boolean
  fetches(code: Node): boolean
  takesState(code: Node): boolean
}

/** The outermost parts of a function's code that may throw or write. */
export function guardsIn(tree: SourceTree, fn: Fn): Node[] {
  const visit = (node: Node): Node[] => {
    if (isFunction(node) || isPure(tree, node)) return []
    if (node.type === 'AwaitExpression' && canReject(tree, node.argument) !== 'no') return [node.argument]
    const inner =
      node.type === 'CallExpression' || node.type === 'ThrowStatement' ? [] : getChildren(node).flatMap(visit)
    return inner.length > 0 ? inner : [node]
  }
  // A name that leads nowhere holds a value that is already there, such as a part of an awaited result.
  const rejecting = getReturnValues(fn).flatMap((result) => {
    const isValue = !result || ['Identifier', 'MemberExpression'].includes(resolveDefinition(tree, result).type)
    return isValue || canReject(tree, result) === 'no' ? [] : result
  })
  return [...new Set([...(fn.body ? visit(fn.body) : []), ...rejecting])]
}

export function factsOf(tree: SourceTree, loader: Fn | undefined): LoaderFacts {
  const calls = loader?.body ? getOwnNodes(loader.body).filter((node) => node.type === 'CallExpression') : []
  const leadingTo = (fits: (node: Node) => boolean): Node[] =>
    calls.filter((call) => {
      const helper = resolveFunction(tree, call.callee)
      return fits(call) || (helper !== undefined && getReachableCode(tree, [helper]).some(fits))
    })
  const holding = (found: Node[]): ((code: Node) => boolean) => {
    const [types, texts] = [
      new Set(found.map(({ type }) => type)),
      new Set(found.map((one) => normalizeCode(getText(one)))),
    ]
    return (code) =>
      (isFunction(code) ? [] : getOwnNodes(code)).some(
        (node) => types.has(node.type) && texts.has(normalizeCode(getText(node))),
      )
  }
  const isDehydration = (node: Node): boolean =>
    node.type === 'CallExpression' && getExternalName(tree, node.callee) === 'dehydrate'
  const takesState = holding(leadingTo(isDehydration))
  return {
    guards: holding(loader ? guardsIn(tree, loader) : []),
    fetches: holding(leadingTo((node) => isPrefetchCall(tree, node))),
    // A new loader's own call is in no file yet.
    takesState: (code) =>
      loader ? takesState(code) : getOwnNodes(code).some((node) => getCalleeName(node) === 'dehydrate'),
  }
}

/** The one promise that a statement always waits for. */
export function promiseIn(statement: Node): Node | undefined {
  if (!['ExpressionStatement', 'VariableDeclaration', 'ReturnStatement'].includes(statement.type)) return undefined
  const [only, ...others] = getOwnNodes(statement).filter((node) => node.type === 'AwaitExpression')
  if (!only)
    return statement.type === 'ReturnStatement' && statement.argument?.type === 'CallExpression'
      ? statement.argument
      : undefined
  return others.length > 0 || getBranchConditions(only).length > 0 ? undefined : only.argument
}

/** The call in `if (test) await call`. */
export function conditionalPromiseIn(statement: Node): Node | undefined {
  if (statement.type !== 'IfStatement' || statement.alternate) return undefined
  const [only, ...others] =
    statement.consequent.type === 'BlockStatement' ? statement.consequent.body : [statement.consequent]
  const awaited = only?.type === 'ExpressionStatement' && others.length === 0 ? only.expression : undefined
  return awaited?.type === 'AwaitExpression' && !isPromiseAll(awaited.argument) ? awaited.argument : undefined
}

export function declaresAny(statement: Node, names: Set<string>): boolean {
  return (
    statement.type === 'VariableDeclaration' &&
    statement.declarations.some(({ id }) => getPatternNames(id).some(({ name }) => names.has(name)))
  )
}

/** The index of the first statement that comes after all guards, all exits and all of these variables. */
export function firstReady(statements: Node[], needs: Set<string>, facts: LoaderFacts): number {
  const exits = (one: Node): boolean =>
    !isFunction(one) && getOwnNodes(one).some(({ type }) => type === 'ReturnStatement' || type === 'ThrowStatement')
  return statements.findLastIndex((one) => declaresAny(one, needs) || facts.guards(one) || exits(one)) + 1
}
