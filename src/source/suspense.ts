// Whether a hook that a component reaches only after another has suspended could have started with it.
import { calleeName, contains, descendants, functionAround, ownNodes, type Fn, type Node } from './ast.ts'
import { CACHE_READS, hookName } from './calls.ts'
import { conditionsAround } from './conditions.ts'
import { outsideName } from './definitions.ts'
import { isPure } from './effects.ts'
import { reachOf } from './reach.ts'
import { bindingOf, isMutated } from './scope.ts'
import type { SourceTree } from './source-tree.ts'

/** Generated clients and tRPC have hooks of their own, whose source is out of sight. */
function readsQuery(node: Node): boolean {
  if (node.type !== 'CallExpression') return false
  return CACHE_READS.has(calleeName(node)) || /Quer(y|ies)|Suspense/.test(hookName(node) ?? '')
}

/** The code of `fn` from which these values are made. Gives nothing where a variable is changed on the way. */
function originsOf(values: Node[], fn: Fn): Node[] | undefined {
  const parts = new Set(values)
  for (const part of parts) {
    for (const binding of descendants(part).flatMap((node) => bindingOf(node) ?? [])) {
      if (binding.isParameter || binding.declaration === fn || !contains(fn, binding.id)) continue
      if (binding.writes.length > 0 || isMutated(binding)) return undefined
      parts.add(binding.declaration)
    }
  }
  return [...parts].flatMap((part) => descendants(part))
}

/** Whether the values may come from `earlier`, or from a query that `fn` reads after it. With no `earlier`, from any. */
function mayHoldResult(tree: SourceTree, values: Node[], fn: Fn, earlier?: Node): boolean {
  const origins = originsOf(values, fn)
  if (!origins || (earlier && origins.includes(earlier))) return true
  const calls = origins.filter((node) => node.type === 'CallExpression' && node.start >= (earlier?.end ?? 0))
  return reachOf(tree, calls, (definition) => !contains(definition, fn) && !contains(fn, definition)).some(readsQuery)
}

/** Whether the call's arguments, and whether it is reached at all, are the same whatever the result is. */
function isIndependent(tree: SourceTree, call: Node, earlier?: Node): boolean {
  const fn = functionAround(call)
  const conditions = conditionsAround(call).filter(({ by }) => by.end > (earlier?.end ?? 0))
  if (!fn?.body || call.type !== 'CallExpression' || conditions.some(({ test }) => !test)) return false
  // A statement that takes the result and could throw is a guard. React's own hooks only note it for later.
  const guards = ownNodes(fn.body).flatMap((node) => {
    if (node.type !== 'ExpressionStatement' || node.start < (earlier?.end ?? 0) || node.end > call.start) return []
    const { expression } = node
    const isEffect =
      expression.type === 'CallExpression' && /^use\w*Effect$/.test(outsideName(tree, expression.callee) ?? '')
    return isEffect || readsQuery(expression) || isPure(tree, node) ? [] : node
  })
  return !mayHoldResult(tree, [...call.arguments, ...guards, ...conditions.map(({ test }) => test!)], fn, earlier)
}

/** A custom hook that throws on seeing its data, as to redirect a guest, decides whether the component goes on. */
function turnsAway(call: Node): boolean {
  const body = functionAround(call)?.body
  return !body || ownNodes(body).some((node) => node.type === 'ThrowStatement' && node.start >= call.end)
}

/** The later hook's call in the function that calls both, if it needs nothing from the earlier. Each path is a hook and its callers. */
export function needlessSuspense(tree: SourceTree, earlier: Node[], later: Node[]): Node | undefined {
  const owners = earlier.map(functionAround)
  const j = later.findIndex((call) =>
    owners.some((fn, i) => fn === functionAround(call) && earlier[i]!.end <= call.start),
  )
  if (j < 0) return undefined
  const i = owners.indexOf(functionAround(later[j]!))
  const isNeedless =
    !earlier.slice(0, i).some(turnsAway) &&
    later.slice(0, j).every((call) => isIndependent(tree, call)) &&
    isIndependent(tree, later[j]!, earlier[i])
  return isNeedless ? later[j] : undefined
}
