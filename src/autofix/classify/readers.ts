// Who else may want a query that is about to lose its prefetch.
import type { QueryKey } from '../../core/events.ts'
import { CACHE_READS, getHookName, isPrefetchCall, RESULTLESS_METHODS } from '../../analysis/queries/calls.ts'
import { getProcedure } from '../../analysis/queries/identity.ts'
import type { Prefetch } from '../../analysis/queries/prefetches.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getCalleeName, getCalls, getName, type Call, type Node } from '../../analysis/syntax/ast.ts'
import { describeKey, describeSeenKey, mayMatch } from '../plan/options.ts'
import { trace, traceArguments } from '../plan/trace.ts'
import type { Scope } from '../plan/value.ts'

/** By the names that the route and its layouts use, and the modules that they load later. */
function listReachableCode({ tree, route }: Scope): Node[] {
  const roots = [route, ...(route.getParents() ?? [])].flatMap(({ site, component, shell }) =>
    [site, component ?? [], shell ?? []].flat(),
  )
  const code = getReachableCode(tree, roots)
  // The routes inside a layout are not among its names, so any module may be one of theirs.
  const own = getReachableCode(tree, [route.site, route.component ?? route.site])
  const hasChildren =
    route.isLayout &&
    (!route.component || route.framework.startsWith('next') || own.some((node) => getName(node) === 'Outlet'))
  return hasChildren ? [...code, ...tree.mentioning('Quer').flatMap(({ program }) => getCalls(program))] : code
}

export function findReader(
  { call: prefetch, options, inner }: Prefetch,
  scope: Scope,
  seen: QueryKey | undefined,
  besides?: Node,
): Node | undefined {
  const { tree } = scope
  // The source holds for every URL, and the key that was seen for one.
  const written = describeKey(trace(options ?? prefetch, scope), scope)
  const key = written.length > 0 || !seen ? written : describeSeenKey(seen)
  const mayRead = (call: Call): boolean => {
    const method = getCalleeName(call)
    const isHook = /Quer(y|ies)$/.test(getHookName(call) ?? '') && !resolveFunction(tree, call.callee)
    const isRead = isHook || CACHE_READS.has(method) || (isPrefetchCall(tree, call) && !RESULTLESS_METHODS.has(method))
    if (!isRead || call === prefetch || call === besides || inner.includes(call)) return false
    const whole = { kind: 'code', node: call, scope } as const
    return mayMatch(key, describeKey(isHook && getProcedure(call) ? whole : traceArguments(call, scope)(0), scope))
  }
  return listReachableCode(scope).find((node) => node.type === 'CallExpression' && mayRead(node))
}
