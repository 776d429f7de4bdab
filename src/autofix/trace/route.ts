import type { Side } from '../../core/facts/collector.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getCalleeName, getReturnValues, unwrap, type Call, type Fn, type Node } from '../../analysis/syntax/ast.ts'
import { hookResult } from './hooks.ts'
import { awaited } from './trace.ts'
import { blocked, type Frame, type Value } from './value.ts'

/** What tracing needs to know about a route: what its framework gives to its code. */
export interface RouteInputs {
  /** The route's definition. A new loader sees the names that are in scope here. */
  site: Node
  loader?: Fn
  /** `server` if the loader runs there too, `browser` if it never does. Absent if the source does not say. */
  side?: Side
  /** The functions of the route, and what the router passes to each. */
  given(frame: Frame): [Fn | undefined, (index: number) => Value][]
  props(frame: Frame): Value
  client(frame: Frame): Value
  /** What one of the router's hooks gives. */
  hookValue(hook: Call, name: string, frame: Frame): Value | undefined
  /** Where the loader is the component too, whether a prefetch would come after this check of the component's. */
  hasPassed?(check: Node): boolean
  /** The type of a route param or a search param, as a component sees it. */
  typeOf(value: Value, frame: Frame): string | undefined
}

export function frameOf<Route extends RouteInputs>(tree: SourceTree, route: Route): Frame<Route> {
  const given = new Map<Fn, (index: number) => Value>()
  const frame = { tree, route, given, hookResult }
  for (const [fn, argument] of route.given(frame)) if (fn) given.set(fn, argument)
  return frame
}

export function loaderData(frame: Frame): Value {
  const { loader } = frame.route
  const [result, ...others] = (loader ? getReturnValues(loader) : []).filter((one) => getCalleeName(one) !== 'redirect')
  if (!result || others.length > 0) return blocked('is loader data, which the loader does not return in one place')
  const whole = unwrap(result)
  const isWrapped =
    whole.type === 'CallExpression' && whole.callee.type === 'Identifier' && whole.callee.name === 'data'
  return awaited((isWrapped && whole.arguments[0]) || result, frame)
}
