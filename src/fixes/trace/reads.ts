import { callTaking, functionAround, isFunction, type Call } from '../../source/ast.ts'
import { frameOf } from '../frameworks/route.ts'
import type { SourceTree } from '../../source/source-tree.ts'
import { conditionsAround, conditionsOf, conjuncts, constantOf } from './conditions.ts'
import { fingerprint } from './fingerprint.ts'
import { partsOf } from './holes.ts'
import { hookName } from './hooks.ts'
import { entriesOf, isFetchOption } from './options.ts'
import type { Sighting } from './sightings.ts'
import { argumentsOf, member, propsOf, resultOf, itemOf, trace, uncast } from './trace.ts'
import { ABSENT, blocked, entering, type Frame, type Value } from './value.ts'

/** A query that a route's first render reads. */
export interface Read {
  frame: Frame
  options: Value
  isInfinite: boolean
  /** It is read only while all of these hold. */
  conditions: Value[]
  /** The hook is not always reached, so its arguments may not always be safe to compute. */
  isConditional: boolean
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
  const item = callback && isFunction(callback) && callTaking(callback) && itemOf(callback, value.frame)
  if (!item) return [{ kind: 'item', list, name: 'options' }]
  const argument = (index: number): Value => (index === 0 ? item : blocked('is a position in a list'))
  return [resultOf(callback, argument, value.frame) ?? blocked('takes several steps to compute', 'queries')]
}

/** What the page decides by, and a loader could too without waiting for more than the options need. */
function isWorthAsking(condition: Value, options: Value, { tree }: Frame): boolean {
  const varying = (value: Value): string[] =>
    partsOf(value).flatMap((part) => (part.kind === 'data' || part.kind === 'item' ? fingerprint(tree, part) : []))
  const needed = entriesOf(options)
    .filter(isFetchOption)
    .flatMap(({ value }) => varying(value))
  return (
    partsOf(condition).every(({ kind }) => kind !== 'blocked' && kind !== 'record') &&
    varying(condition).every((part) => needed.includes(part))
  )
}

/** Walks down from the route's component to the hook, noting what each step is given. */
export function readsOf(tree: SourceTree, { route, sites }: Sighting): Read[] {
  let frame = frameOf(tree, route)
  const rendered: Value[] = []
  const steps = sites.toReversed()
  for (const [index, site] of steps.entries()) {
    const [fn, caller, outer] = [functionAround(site), steps[index - 1], frame]
    if (fn && !caller) frame = entering(outer, fn, () => route.props(outer))
    else if (fn && caller?.type === 'CallExpression') frame = entering(outer, fn, argumentsOf(caller, outer))
    else if (fn && caller?.type === 'JSXOpeningElement')
      frame = entering(outer, fn, (position) => (position === 0 ? propsOf(caller, outer) : ABSENT))
    rendered.push(...conditionsAround(site, frame).flatMap(conjuncts))
  }
  const hook = sites[0] as Call
  const name = hookName(hook)!
  const [given, more] = [0, 1].map(argumentsOf(hook, frame)) as [Value, Value]
  const isPositional = given.kind === 'code' && ['ArrayExpression', 'Literal'].includes(given.node.type)
  if (isPositional || more.kind !== 'absent') {
    const why = isPositional ? 'takes its key and function as separate arguments' : 'is given a client of its own'
    return [{ frame, options: blocked(why, name), isInfinite: false, isConditional: false, conditions: [] }]
  }
  const reads = (name.endsWith('Queries') ? elementsOf(member(given, 'queries')) : [given]).map((options) => ({
    frame,
    options,
    isInfinite: name.includes('Infinite'),
    isConditional: rendered.length > 0,
    conditions: [
      ...rendered.filter((condition) => isWorthAsking(condition, options, frame)),
      ...conditionsOf(options, frame).flatMap(conjuncts),
    ],
  }))
  // The constant conditions that remain are false.
  return reads.filter(({ conditions }) => !conditions.some(constantOf))
}
