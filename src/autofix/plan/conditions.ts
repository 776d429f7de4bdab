// What must hold for a route's first render to come to a hook.
import { getExternalName } from '../../analysis/scopes/definitions.ts'
import { contains, getCalleeName, getEnclosingFunction, isFunction, type Node } from '../../analysis/syntax/ast.ts'
import { getConditions } from '../../analysis/syntax/conditions.ts'
import type { RenderPath } from '../routes/find.ts'
import { listParams } from '../routes/patterns.ts'
import { findGate, findStop } from './gates.ts'
import { findEnd } from './guards.ts'
import { isPlain } from './plain.ts'
import { getConstant, trace, traceArguments, traceProps, traceRouteProps, uncast } from './trace.ts'
import { ABSENT, enter, text, type Scope, type Value } from './value.ts'

export interface Conditions {
  /** It runs only while these hold, and a loader can tell. */
  tests: Value[]
  /** It may also depend on these, and a loader cannot. */
  gates: Node[]
  isNever?: boolean
}

/** `(test ? 'a' : 'b') === 'a'` is no more than its test, or with `'b'` the opposite. */
function findChoice(value: Value): { test: Value; isSame: boolean } | undefined {
  if (value.kind !== 'code' || value.node.type !== 'BinaryExpression' || !/^[!=]==$/.test(value.node.operator))
    return undefined
  const [left, right] = [uncast(trace(value.node.left, value.scope)), getConstant(trace(value.node.right, value.scope))]
  if (!right || left.kind !== 'code' || left.node.type !== 'ConditionalExpression') return undefined
  const [yes, no] = [left.node.consequent, left.node.alternate].map((side) => getConstant(trace(side, left.scope)))
  if (!yes || !no || (yes.value === right.value) === (no.value === right.value)) return undefined
  return {
    test: trace(left.node.test, left.scope),
    isSame: (yes.value === right.value) === (value.node.operator === '==='),
  }
}

export function addTest(conditions: Conditions, source: Node, given: Value, holds: boolean, scope: Scope): void {
  const value = uncast(given)
  const node = value.kind === 'code' ? value.node : undefined
  const add = (part: Node, outcome: boolean): void =>
    addTest(conditions, source, trace(part, (value as Value & { kind: 'code' }).scope), outcome, scope)
  const isParam =
    value.kind === 'input' &&
    value.path[0] === 'params' &&
    listParams(scope.route).get(value.path[1] ?? '') === 'string'
  const constant = isParam ? { value: true } : getConstant(value)
  const choice = findChoice(value)
  if (constant) conditions.isNever ||= Boolean(constant.value) !== holds
  else if (node?.type === 'UnaryExpression' && node.operator === '!') add(node.argument, !holds)
  else if (
    node?.type === 'CallExpression' &&
    node.arguments[0] &&
    getExternalName(scope.tree, node.callee) === 'Boolean'
  )
    add(node.arguments[0], holds)
  else if (node?.type === 'LogicalExpression' && node.operator === (holds ? '&&' : '||'))
    for (const side of [node.left, node.right]) add(side, holds)
  else if (choice) addTest(conditions, source, choice.test, choice.isSame === holds, scope)
  else if (!isPlain(value, scope)) conditions.gates.push(source)
  else if (holds) conditions.tests.push(value)
  else if (value.kind === 'code' && node?.type === 'BinaryExpression' && /^[!=]==$/.test(node.operator))
    conditions.tests.push(
      text(trace(node.left, value.scope), node.operator === '===' ? ' !== ' : ' === ', trace(node.right, value.scope)),
    )
  else conditions.tests.push(text('!', value))
}

/** Walks down from the route's component, noting what each step is given and what must hold to take it. */
export function descend(start: Scope, { route, sites, wrapper }: RenderPath): Conditions & { scope: Scope } {
  const conditions: Conditions = { tests: [], gates: wrapper ? [wrapper] : [] }
  const steps = sites.toReversed()
  const suspends = getCalleeName(sites[0])?.includes('Suspense') ?? false
  // A Server Component has made its own checks by the time it prefetches.
  const end = route.loader && findEnd(start.tree, route.loader)
  const isPassed = (node: Node): boolean => Boolean(end && contains(route.loader!, node) && node.end <= end.start)
  let scope = start
  for (const [index, site] of steps.entries()) {
    const [fn, caller, outer] = [getEnclosingFunction(site), steps[index - 1], scope]
    if (fn && !caller) scope = enter(outer, fn, () => traceRouteProps(start))
    else if (fn && caller?.type === 'CallExpression') scope = enter(outer, fn, traceArguments(caller, outer))
    else if (fn && caller?.type === 'JSXOpeningElement')
      scope = enter(outer, fn, (at) => (at === 0 ? traceProps(caller, outer) : ABSENT))
    const around = getConditions(site).filter(({ by }) => !isPassed(by))
    for (const { by, test, isCompared, holds } of around) {
      if (test && !isCompared) addTest(conditions, test, trace(test, scope), holds, scope)
      else conditions.gates.push(test ?? (by.type === 'IfStatement' ? by.test : by))
    }
    // A plain hook fetches only once the render is done, so what comes after it counts too.
    const isTested = (node: Node): boolean =>
      node.type === 'ThrowStatement' && around.some(({ by }) => contains(by, node))
    const counts = (node: Node): boolean =>
      !contains(node, site) && !isPassed(node) && !isTested(node) && (!suspends || node.start < site.start)
    const isShown = steps.slice(index).some(({ type }) => type === 'JSXOpeningElement')
    const gate = isFunction(site)
      ? site.parent!
      : isShown && findGate(site.type === 'JSXOpeningElement' ? site.parent! : site, scope)
    conditions.gates.push(...[gate || [], (fn && findStop(fn, scope, counts, suspends)) || []].flat())
  }
  return { ...conditions, scope }
}
