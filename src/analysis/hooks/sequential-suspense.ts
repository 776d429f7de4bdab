// Whether a hook that a component reaches only after another has suspended could have started with it.
import { isPure } from '../effects/side-effects.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { CACHE_READS, getHookName } from '../queries/calls.ts'
import { getBinding, isMutated } from '../scopes/bindings.ts'
import { getExternalName } from '../scopes/definitions.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import {
  contains,
  getCalleeName,
  getDescendants,
  getEnclosingFunction,
  getOwnNodes,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { getConditions } from '../syntax/conditions.ts'

/** Generated clients and tRPC have hooks of their own, whose source is out of sight. */
function readsQuery(node: Node): boolean {
  if (node.type !== 'CallExpression') return false
  return CACHE_READS.has(getCalleeName(node)) || /Quer(y|ies)|Suspense/.test(getHookName(node) ?? '')
}

/** The code of `fn` from which these values are made. Gives nothing where a variable is changed on the way. */
function findOrigins(values: Node[], fn: Fn): Node[] | undefined {
  const parts = new Set(values)
  for (const part of parts) {
    for (const binding of getDescendants(part).flatMap((node) => getBinding(node) ?? [])) {
      if (binding.isParameter || binding.declaration === fn || !contains(fn, binding.id)) continue
      if (binding.writes.length > 0 || isMutated(binding)) return undefined
      parts.add(binding.declaration)
    }
  }
  return [...parts].flatMap((part) => getDescendants(part))
}

/** Whether the values may come from `earlier`, or from a query that `fn` reads after it. With no `earlier`, from any. */
function mayHoldResult(tree: SourceTree, values: Node[], fn: Fn, earlier?: Node): boolean {
  const origins = findOrigins(values, fn)
  if (!origins || (earlier && origins.includes(earlier))) return true
  const calls = origins.filter((node) => node.type === 'CallExpression' && node.start >= (earlier?.end ?? 0))
  return getReachableCode(tree, calls, (definition) => !contains(definition, fn) && !contains(fn, definition)).some(
    readsQuery,
  )
}

/** Whether the call's arguments, and whether it is reached at all, are the same whatever the result is. */
function isIndependent(tree: SourceTree, call: Node, earlier?: Node): boolean {
  const fn = getEnclosingFunction(call)
  const conditions = getConditions(call).filter(({ by }) => by.end > (earlier?.end ?? 0))
  if (!fn?.body || call.type !== 'CallExpression' || conditions.some(({ test }) => !test)) return false
  // A statement that takes the result and could throw is a guard. React's own hooks only note it for later.
  const guards = getOwnNodes(fn.body).flatMap((node) => {
    if (node.type !== 'ExpressionStatement' || node.start < (earlier?.end ?? 0) || node.end > call.start) return []
    const { expression } = node
    const isEffect =
      expression.type === 'CallExpression' && /^use\w*Effect$/.test(getExternalName(tree, expression.callee) ?? '')
    return isEffect || readsQuery(expression) || isPure(tree, node) ? [] : node
  })
  return !mayHoldResult(tree, [...call.arguments, ...guards, ...conditions.map(({ test }) => test!)], fn, earlier)
}

/** A custom hook that throws on seeing its data, as to redirect a guest, decides whether the component goes on. */
function throwsAfter(call: Node): boolean {
  const body = getEnclosingFunction(call)?.body
  return !body || getOwnNodes(body).some((node) => node.type === 'ThrowStatement' && node.start >= call.end)
}

/** The later hook's call in the function that calls both, if it needs nothing from the earlier. Each path is a hook and its callers. */
export function findSequentialSuspense(tree: SourceTree, earlier: Node[], later: Node[]): Node | undefined {
  const owners = earlier.map(getEnclosingFunction)
  const j = later.findIndex((call) =>
    owners.some((fn, i) => fn === getEnclosingFunction(call) && earlier[i]!.end <= call.start),
  )
  if (j < 0) return undefined
  const i = owners.indexOf(getEnclosingFunction(later[j]!))
  const isAvoidable =
    !earlier.slice(0, i).some(throwsAfter) &&
    later.slice(0, j).every((call) => isIndependent(tree, call)) &&
    isIndependent(tree, later[j]!, earlier[i])
  return isAvoidable ? later[j] : undefined
}
