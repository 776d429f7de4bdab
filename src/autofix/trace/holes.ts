import { BROWSER_GLOBALS } from '../../analysis/effects/environment.ts'
import { getHookName } from '../../analysis/queries/calls.ts'
import { getBinding, getFreeNames } from '../../analysis/scopes/bindings.ts'
import { getImport } from '../../analysis/scopes/definitions.ts'
import {
  contains,
  getAncestors,
  getDescendants,
  getName,
  getPropertyPath,
  isFunction,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { ingredientsOf } from './built.ts'
import { trace } from './trace.ts'
import { blocked, type Frame, type Value } from './value.ts'

/** A part of some code that means something else, or nothing, in another place. */
export interface Hole {
  node: Node
  value: Value
}

const NEVER_THE_SAME = new Set<string | undefined>(['now', 'random', 'randomUUID'])

function globalHole(name: Node, root: Node, { route }: Frame): Hole[] {
  // What a query function needs is a risk to weigh. What the options are made of has to be there.
  if (getAncestors(name).some((node) => isFunction(node) && contains(root, node))) return []
  if (BROWSER_GLOBALS.has(getName(name)) && route.side !== 'browser')
    return [{ node: name, value: blocked('exists only in the browser', getName(name)) }]
  const parent = name.parent!
  const isClock = parent.type === 'NewExpression' && getName(name) === 'Date' && parent.arguments.length === 0
  if (!isClock && !NEVER_THE_SAME.has(getName(parent))) return []
  const what = isClock ? 'new Date()' : `${getName(name)}.${getName(parent)}()`
  return [{ node: name, value: blocked('differs from one call to the next', what) }]
}

/** In source order, and none inside another. */
export function holesIn(root: Node, frame: Frame): Hole[] {
  const hooks = getDescendants(root).filter((node) => node.type === 'CallExpression' && getHookName(node))
  const awaits = getDescendants(root, (node) => !isFunction(node)).filter(
    (node) => node.type === 'AwaitExpression' && !isFunction(root),
  )
  const traced = (start: Node): Hole => {
    const node = getPropertyPath(start, root)
    return { node, value: trace(node, frame) }
  }
  const named = getFreeNames(root).flatMap((name) => {
    const binding = getBinding(name)
    if (!binding) return globalHole(name, root, frame)
    return getImport(binding) || binding.scope.type === 'Program'
      ? { node: name, value: trace(name, frame) }
      : traced(name)
  })
  const all = [...[...hooks, ...awaits].map(traced), ...named].sort(
    (a, b) => a.node.start - b.node.start || b.node.end - a.node.end,
  )
  let end = 0
  return all.filter(({ node }) => node.start >= end && (end = node.end))
}

/** The values that this one is made of, itself included. It does not look into the options behind query data. */
export function listParts(value: Value): Value[] {
  if (value.kind === 'built') return [value, ...ingredientsOf(value).flatMap(listParts)]
  const inner =
    value.kind === 'code'
      ? holesIn(value.node, value.frame).map((hole) => hole.value)
      : value.kind === 'member'
        ? [value.object]
        : value.kind === 'item'
          ? [value.list]
          : value.kind === 'template'
            ? value.parts.filter((part) => typeof part !== 'string')
            : []
  return [value, ...inner.flatMap(listParts)]
}
