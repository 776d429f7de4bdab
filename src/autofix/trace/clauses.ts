// What must hold for a component to get to some code, and to finish its render.
import { getCallEffects, getEffects } from '../../analysis/effects/side-effects.ts'
import { getHookName, isQueryHook } from '../../analysis/queries/calls.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  contains,
  getOutermostWrapper,
  getOwnNodes,
  isFunction,
  type Call,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getConditions, type Condition } from '../../analysis/syntax/conditions.ts'
import { dataOf } from './hooks.ts'
import { anyOf, conjuncts, joined } from './logic.ts'
import { standInOf } from './options.ts'
import { argumentsOf, trace } from './trace.ts'
import { blocked, entering, FALSE, template, TRUE, type Frame, type Value } from './value.ts'

/** One thing that has to hold. */
export interface Clause {
  /** The code that decides. With `holds`, it tells a test from its opposite. */
  source: Node
  holds: boolean
  values: Value[]
  /** The one value is the data of a suspense hook, without which the render stops. */
  isPremise?: boolean
  /** The clause says that the list of this item is not empty. */
  item?: Value
}

export function unknownClause(source: Node, why: string): Clause {
  return { source, holds: true, values: [blocked(why, '')] }
}

function clauseOf({ by, test, is, holds }: Condition, frame: Frame): Clause {
  if (!test) return unknownClause(by, 'decides in a way that is not understood')
  const tested = trace(test, frame)
  if (is === 'nullish') return { source: by, holds, values: conjuncts(template([tested, ' == null']), holds) }
  const cases = is?.map((one) => template([tested, ' === ', trace(one, frame)]))
  // Two cases of a switch are not each other's opposites, so neither goes by the switch's test.
  return {
    source: is?.[0] ?? test,
    holds: is && is.length > 1 ? true : holds,
    values: conjuncts(cases ? joined(cases, '||') : tested, holds),
  }
}

export function clausesAround(node: Node, frame: Frame): Clause[] {
  return getConditions(node).map((condition) => clauseOf(condition, frame))
}

/** That at least one of these ways is taken. `a ? <X /> : <b><X /></b>` needs nothing. */
export function eitherOf(ways: Clause[][], source: Node): Clause[] {
  const has = (way: Clause[], { source, holds }: Clause, same = true): boolean =>
    way.some((other) => other.source === source && (other.holds === holds) === same)
  const open = ways.map((way) => way.filter(({ values }) => values.length > 0))
  for (const way of open) {
    for (const other of open.filter((one) => one !== way)) {
      const [extra, ...more] = other.filter((clause) => !has(way, clause))
      if (!extra)
        return eitherOf(
          open.filter((one) => one !== way),
          source,
        )
      if (more.length === 0 && has(way, extra, false)) {
        const shorter = way.filter((clause) => clause.source !== extra.source)
        return eitherOf(
          open.map((one) => (one === way ? shorter : one)),
          source,
        )
      }
    }
  }
  if (open.length === 1) return open[0]!
  return [{ source, holds: true, values: anyOf(open.map((way) => way.flatMap(({ values }) => values))) }]
}

function stopsAt(call: Call, frame: Frame): Clause[] {
  const { tree } = frame
  const hook = getHookName(call)
  if (isQueryHook(tree, call)) {
    if (!hook?.includes('Suspense')) return []
    if (hook.endsWith('Queries') || standInOf(argumentsOf(call, frame)(0), frame))
      return [unknownClause(call, 'stops the render if a query fails')]
    return [{ source: call, holds: true, values: [dataOf(call, frame)], isPremise: true }]
  }
  const custom = hook && resolveFunction(tree, call.callee)
  if (custom) return frame.given.has(custom) ? [] : stopsIn(custom, entering(frame, custom, argumentsOf(call, frame)))
  const { throws } = getCallEffects(tree, call)
  // What is called for no result is called for what it does, as `assertAdmin(user)` is.
  const isCheck = throws === 'unknown' && !hook && getOutermostWrapper(call).parent?.type === 'ExpressionStatement'
  return throws === 'yes' || isCheck ? [unknownClause(call, 'can stop the render')] : []
}

/**
 * What must hold for a component or a hook not to throw. A hook fetches only once the render is done, so this counts
 * what comes after `site` too, unless `isAtOnce`.
 */
export function stopsIn(fn: Fn, frame: Frame, site?: Node, isAtOnce = false): Clause[] {
  const isCounted = (node: Node): boolean => !site || (!contains(node, site) && (!isAtOnce || node.start < site.start))
  const nodes = fn.body && !isFunction(fn.body) ? getOwnNodes(fn.body).filter(isCounted) : []
  const throws = nodes.filter(({ type }) => type === 'ThrowStatement')
  return nodes.flatMap((node): Clause[] => {
    if (node.type === 'CallExpression') return throws.some((one) => contains(one, node)) ? [] : stopsAt(node, frame)
    if (!throws.includes(node) || getEffects(frame.tree, node).throws === 'no') return []
    const reached = clausesAround(node, frame).flatMap(({ values }) => values)
    const values = reached.includes(FALSE) ? [] : conjuncts(joined([TRUE, ...reached], '&&'), false)
    return [{ source: node, holds: true, values }]
  })
}
