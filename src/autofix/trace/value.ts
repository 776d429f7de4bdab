import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import type { Binding } from '../../analysis/scopes/bindings.ts'
import type { Call, Fn, Node } from '../../analysis/syntax/ast.ts'
import type { RouteInputs } from './route.ts'

/** What an expression stands for, in terms that do not depend on where it was written. */
export type Value =
  /** Source, whose own names are traced when it is written out. `name` is the constant that held it. */
  | { kind: 'code'; node: Node; frame: Frame; name?: string }
  /** A name at the top of a module, or one that only the loader can explain. */
  | { kind: 'name'; binding: Binding }
  /** The object that the router passes to a loader. */
  | { kind: 'arguments' }
  /** `isAsserted`: the app cast the object to a type in which this property is not optional. */
  | { kind: 'member'; object: Value; name: string; isOptional?: boolean; isAsserted?: boolean }
  /** An object that exists only in a component, such as its props. */
  | { kind: 'record'; get(name: string): Value }
  /** Each element of a list in turn. */
  | { kind: 'item'; list: Value; name: string }
  | Data
  | Built
  /** New code around other values. */
  | { kind: 'template'; parts: (string | Value)[]; isOperand: boolean }
  | { kind: 'absent' }
  /**
   * Out of a loader's reach. `why` completes a sentence whose subject is `name`. Some things are known all the same:
   * what it comes to `asTest`, and the `items` of a list.
   */
  | { kind: 'blocked'; why: string; name?: string; asTest?: Value; items?: Value[] }

/** What a loader has to wait for: a query's data, or the result of one of its own calls. */
export interface Data {
  kind: 'data'
  options?: Value
  call?: Node
  name?: string
  /** The code that reads it counts on its being there. */
  isCertain: boolean
  isInfinite?: boolean
}

/** A component's variable that gets its value in several statements. */
export interface Built {
  kind: 'built'
  binding: Binding
  steps: Node[]
  frame: Frame
}

/** Where tracing stands: on the way to which route, and what each function on that way was given. */
export interface Frame<Route extends RouteInputs = RouteInputs> {
  tree: SourceTree
  route: Route
  given: ReadonlyMap<Fn, (index: number) => Value>
  /** The variable whose own steps are being traced, and the name that it has in them. */
  building?: { binding: Binding; name: string }
  hookResult(hook: Call, frame: Frame): Value
}

export const ARGUMENTS: Value = { kind: 'arguments' }
export const ABSENT: Value = { kind: 'absent' }

export const TRUE = template(['true'], true)
export const FALSE = template(['false'], true)

export function blocked(why: string, name?: string): Value & { kind: 'blocked' } {
  return { kind: 'blocked', why, name }
}

/** One of the loader's inputs, such as `params`. */
export function input(name: string): Value {
  return { kind: 'member', object: ARGUMENTS, name }
}

export function record(fields: Record<string, () => Value>, otherwise: Value): Value {
  return { kind: 'record', get: (name) => (Object.hasOwn(fields, name) ? fields[name]!() : otherwise) }
}

export function template(parts: (string | Value)[], isOperand = false): Value {
  return { kind: 'template', parts, isOperand }
}

export function entering(frame: Frame, fn: Fn, argument: (index: number) => Value): Frame {
  return { ...frame, given: new Map(frame.given).set(fn, argument) }
}
