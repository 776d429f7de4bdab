// An options function may take the request, or its cookie, which a hook leaves out since the browser sends its own.
// A prefetch without it would fetch as a guest.
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { findPrefetchesMentioning } from '../../analysis/queries/identity.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getDescendants,
  getEnclosingFunction,
  getName,
  getProperty,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { routesLoadedBy } from '../frameworks/index.ts'
import type { Route } from '../frameworks/route.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { listParts } from '../trace/holes.ts'
import { entriesOf, optionOf } from '../trace/options.ts'
import { frameOf } from '../trace/route.ts'
import { argumentsOf, member, trace, uncast } from '../trace/trace.ts'
import type { Frame, Value } from '../trace/value.ts'
import type { Printer } from './printer.ts'
import { quote } from './quote.ts'

const CARRIES_VISITOR = /^(req|request|headers|cookies?(Header)?|\w*token|session)$/i

/** A parameter, or with `isProperty` a property of one. */
interface Slot {
  name: string
  index: number
  isProperty: boolean
  /** Where the function names it. */
  uses: Node[]
}

function slotsOf(maker: Fn): Slot[] {
  return maker.params.flatMap((parameter, index): Slot[] => {
    const pattern = parameter.type === 'AssignmentPattern' ? parameter.left : parameter
    if (pattern.type === 'ObjectPattern') {
      return pattern.properties.flatMap((entry) => {
        const [name, uses] = [getName(entry), getDescendants(entry).flatMap((id) => getBinding(id)?.references ?? [])]
        return name ? { name, index, isProperty: true, uses } : []
      })
    }
    const { name, references = [] } = getBinding(pattern) ?? {}
    const propertyAt = ({ parent }: Node): string | undefined =>
      parent?.type === 'MemberExpression' ? getName(parent) : undefined
    const properties = [...new Set(references.flatMap((use) => propertyAt(use) ?? []))].map((property) => {
      const uses = references.filter((use) => (propertyAt(use) ?? property) === property)
      return { name: property, index, isProperty: true, uses }
    })
    if (!name) return []
    return [{ name, index, isProperty: false, uses: references }, ...(CARRIES_VISITOR.test(name) ? [] : properties)]
  })
}

function valueIn({ name, index, isProperty }: Slot, call: Call, frame: Frame): Value {
  const argument = argumentsOf(call, frame)(index)
  return isProperty ? member(argument, name) : argument
}

function isInput(value: Value, name: string): boolean {
  return value.kind === 'member' && value.object.kind === 'arguments' && value.name === name
}

/** Made of the request, and of nothing that only one loader has. */
function isOfAnyRequest(value: Value): boolean {
  const parts = listParts(value)
  const isOwn = (part: Value): boolean =>
    ['data', 'blocked', 'item'].includes(part.kind) ||
    (part.kind === 'name' && part.binding.scope.type !== 'Program') ||
    ['params', 'context', 'deps'].some((name) => isInput(part, name))
  return parts.some((part) => isInput(part, 'request')) && !parts.some(isOwn)
}

/** What the server's loaders pass to options functions under this name. */
const passedAs = memoizePerTree((tree: SourceTree, name: string): { route: Route; value: Value }[] =>
  findPrefetchesMentioning(tree, 'oader').flatMap((prefetch) => {
    const [fn, [given]] = [getEnclosingFunction(prefetch), prefetch.arguments]
    const [route] = fn ? routesLoadedBy(tree, fn) : []
    if (!route || !given || route.side === 'browser') return []
    return entriesOf(trace(given, frameOf(tree, route))).flatMap(({ name: option, value: made }) => {
      if (option !== undefined || made.kind !== 'code' || made.node.type !== 'CallExpression') return []
      const maker = resolveFunction(tree, made.node.callee)
      const slot = maker && slotsOf(maker).find((one) => one.name === name)
      const value = slot && valueIn(slot, made.node, made.frame)
      return value && value.kind !== 'absent' ? { route, value } : []
    })
  }),
)

/** The one value that this route's loader passes under a name, or else the app's others. */
function exampleFor(name: string, { tree, route }: Frame<Route>): Value | undefined {
  const all = passedAs(tree, name)
  const own = all.filter((one) => one.route === route)
  const values = (own.length > 0 ? own : all.filter(({ value }) => isOfAnyRequest(value))).map(({ value }) => value)
  return new Set(values.map((value) => fingerprint(tree, value))).size === 1 ? values[0] : undefined
}

function withProperty(printer: Printer, object: string | undefined, name: string, value: Value): string {
  const code = printer.write(value)
  const property = code === name ? name : `${name}: ${code}`
  if (object === undefined || /^\{\s*\}$/.test(object)) return `{ ${property} }`
  return object.replace(/^\{(\s*)/, (_, space: string) => `{${space}${property},${space || ' '}`)
}

/** Writes a call of an options function with the part of the request that the hook leaves out. */
export function withRequestArguments(printer: Printer, options: Value): string | undefined {
  const { tree, route } = printer.frame
  const value = uncast(options)
  if (route.side === 'browser' || value.kind !== 'code' || value.node.type !== 'CallExpression') return undefined
  const { node: call, frame } = value
  const maker = resolveFunction(tree, call.callee)
  const key = maker && optionOf(value, 'queryKey', frame)
  const inKey = new Set(key?.kind === 'code' ? getReachableCode(tree, [key.node]) : [])
  const omitted = (maker ? slotsOf(maker) : []).filter(
    (slot) =>
      valueIn(slot, call, frame).kind === 'absent' &&
      (CARRIES_VISITOR.test(slot.name) || passedAs(tree, slot.name).some((one) => isOfAnyRequest(one.value))) &&
      // What is part of the key makes another query.
      !slot.uses.some((use) => inKey.has(use) || (key?.kind === 'member' && key.name === slot.name)),
  )
  if (omitted.length === 0) return undefined
  const written: (string | undefined)[] = call.arguments.map((given) => printer.write(trace(given, frame)))
  for (const { name, index, isProperty } of omitted) {
    const example = key && exampleFor(name, printer.frame)
    const given = call.arguments[index] && unwrap(call.arguments[index])
    const isOpen = !isProperty || !given || (written[index]!.startsWith('{') && !getProperty(given, name))
    if (!example || !isOpen)
      printer.draft.doubt(`${quote(call)} is given no \`${name}\`, so the server may fetch as a guest.`)
    else written[index] = isProperty ? withProperty(printer, written[index], name, example) : printer.write(example)
  }
  const list = Array.from(written, (code) => code ?? 'undefined').join(', ')
  const types = call.typeArguments ? printer.write(trace(call.typeArguments, frame)) : ''
  return `${printer.operand(trace(call.callee, frame))}${types}(${list})`
}
