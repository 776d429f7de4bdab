import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getHookName } from '../../analysis/queries/calls.ts'
import { getExternalName } from '../../analysis/scopes/definitions.ts'
import {
  getCallByArgument,
  getCallByCallee,
  getEnclosingFunction,
  getName,
  getOutermostWrapper,
  isFunction,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { clausesAround, stopsIn, unknownClause, type Clause } from './clauses.ts'
import { alwaysRenders, clausesToShow } from './gates.ts'
import { conjuncts } from './logic.ts'
import { hidesOption, optionOf, standInOf } from './options.ts'
import { frameOf, type RouteInputs } from './route.ts'
import { argumentsOf, itemOf, member, propsOf, fetchResult, trace, uncast } from './trace.ts'
import { ABSENT, blocked, entering, FALSE, template, type Frame, type Value } from './value.ts'

/** One way in which a route comes to run some code. */
export interface RenderPath<Route = RouteInputs> {
  route: Route
  /** The code, then each call, element or inline callback that leads to it, ending in the route's component. */
  sites: Node[]
  /** The call that makes the route's component out of that one, as `withAuth(Page)` does. */
  wrapper?: Node
}

/** A query that a route's first render reads. */
export interface Read {
  frame: Frame
  options: Value
  isInfinite: boolean
  /** The call or element in the route's component that leads to it. */
  entry: Node
  /** It is read only while all of these hold. */
  clauses: Clause[]
}

/** The options of each query in a `useQueries` list. */
function elementsOf(list: Value): Value[] {
  const value = uncast(list)
  if (value.kind === 'code' && value.node.type === 'ArrayExpression') {
    const { frame } = value
    return value.node.elements.flatMap((element) =>
      element?.type === 'SpreadElement'
        ? elementsOf(trace(element.argument, frame))
        : element
          ? [trace(element, frame)]
          : [],
    )
  }
  const callback = value.kind === 'code' && value.node.type === 'CallExpression' && value.node.arguments[0]
  const item = callback && isFunction(callback) && getCallByArgument(callback) && itemOf(callback, value.frame)
  if (!item) return [{ kind: 'item', list, name: 'options' }]
  const argument = (index: number): Value => (index === 0 ? item : blocked('is a position in a list'))
  return [fetchResult(callback, argument, value.frame) ?? blocked('takes several steps to compute', 'queries')]
}

/** The test in `test ? value : skipToken`. */
function unlessSkipped(node: Node, frame: Frame): Value[] {
  if (node.type !== 'ConditionalExpression') return []
  const skipped = [node.consequent, node.alternate].findIndex((one) => getExternalName(frame.tree, one) === 'skipToken')
  return skipped < 0 ? [] : conjuncts(trace(node.test, frame), skipped === 1)
}

/** What must hold for the hook to fetch. A prefetch ignores `enabled`, so the loader has to ask for itself. */
function clausesOfOptions(hook: Call, options: Value, frame: Frame): Clause[] {
  const [enabled, queryFn] = ['enabled', 'queryFn'].map((name) => optionOf(options, name, frame))
  const skips = [queryFn, uncast(options)].flatMap((value) => {
    if (value?.kind !== 'code') return []
    const candidates = value.node.type === 'CallExpression' ? value.node.arguments : [value.node]
    return candidates.flatMap((node) => unlessSkipped(unwrap(node), value.frame))
  })
  const clause = (values: Value[]): Clause => ({ source: hook, holds: true, values: [...values, ...skips] })
  const standIn = standInOf(options, frame)
  if (standIn) return [clause([blocked('can take the place of its fetch', standIn)])]
  if (getHookName(hook)!.includes('Suspense')) return []
  if (enabled?.kind === 'code' && isFunction(enabled.node)) return [clause([blocked('is a function', 'enabled')])]
  if (hidesOption(options, 'enabled', frame)) return [clause([blocked('is set out of sight', 'enabled')])]
  return [clause(enabled && enabled.kind !== 'absent' ? conjuncts(enabled) : [])]
}

/** When a function that is written in place is called, and its result shown. */
function clausesOfCallback(callback: Fn, frame: Frame): Clause[] {
  const host = getCallByArgument(callback)
  const item = itemOf(callback, frame)
  if (item?.kind === 'item') {
    const filled = { source: host!, holds: true, values: [template([member(item.list, 'length'), ' > 0'])], item }
    return [filled, ...clausesToShow(host!, frame)]
  }
  const runsAtOnce =
    getCallByCallee(callback) ?? (host && getExternalName(frame.tree, host.callee) === 'useMemo' && host)
  if (runsAtOnce) return clausesToShow(runsAtOnce, frame)
  const element = getOutermostWrapper(callback).parent?.parent
  return element?.type === 'JSXElement' && alwaysRenders(element.openingElement.name, frame)
    ? clausesToShow(element, frame)
    : [unknownClause(host?.callee ?? callback, 'may not call the function that renders it')]
}

/** Walks down from the route's component, noting what each step is given and what must hold to take it. */
export function descend(tree: SourceTree, { route, sites, wrapper }: RenderPath): { frame: Frame; clauses: Clause[] } {
  let frame: Frame = frameOf(tree, route)
  const clauses = wrapper ? [unknownClause(wrapper, 'may not render the component')] : []
  const steps = sites.toReversed()
  const isSuspending = getName((sites[0] as Call).callee)?.includes('Suspense')
  for (const [index, site] of steps.entries()) {
    const [fn, caller, outer] = [getEnclosingFunction(site), steps[index - 1], frame]
    if (fn && !caller) frame = entering(outer, fn, () => route.props(outer))
    else if (fn && caller?.type === 'CallExpression') frame = entering(outer, fn, argumentsOf(caller, outer))
    else if (fn && caller?.type === 'JSXOpeningElement')
      frame = entering(outer, fn, (position) => (position === 0 ? propsOf(caller, outer) : ABSENT))
    const stops = fn ? stopsIn(fn, frame, site, isSuspending) : []
    const here = [...stops, ...clausesAround(site, frame)].sort((a, b) => a.source.start - b.source.start)
    clauses.push(...here.filter(({ source }) => !route.hasPassed?.(source)))
    if (site.type === 'JSXOpeningElement') clauses.push(...clausesToShow(site.parent!, frame))
    else if (isFunction(site)) clauses.push(...clausesOfCallback(site, frame))
    else if (steps.slice(index).some(({ type }) => type === 'JSXOpeningElement'))
      clauses.push(...clausesToShow(site, frame))
  }
  return { frame, clauses: clauses.filter(({ values }) => values.length > 0) }
}

export function readsOf(tree: SourceTree, sighting: RenderPath): Read[] {
  const { frame, clauses } = descend(tree, sighting)
  const hook = sighting.sites[0] as Call
  const [name, entry] = [getHookName(hook)!, sighting.sites.at(-1)!]
  const [given, more] = [0, 1].map(argumentsOf(hook, frame)) as [Value, Value]
  const isPositional = given.kind === 'code' && ['ArrayExpression', 'Literal'].includes(given.node.type)
  if (isPositional || more.kind !== 'absent') {
    const why = isPositional ? 'takes its key and function as separate arguments' : 'is given a client of its own'
    return [{ frame, entry, options: blocked(why, name), isInfinite: false, clauses: [] }]
  }
  return (name.endsWith('Queries') ? elementsOf(member(given, 'queries')) : [given])
    .map((options) => ({
      frame,
      entry,
      options,
      isInfinite: name.includes('Infinite'),
      clauses: [...clauses, ...clausesOfOptions(hook, options, frame)].filter(({ values }) => values.length > 0),
    }))
    .filter((read) => !read.clauses.some(({ values }) => values.includes(FALSE)))
}
