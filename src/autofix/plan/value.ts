import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import type { Binding } from '../../analysis/scopes/bindings.ts'
import type { Fn, Node } from '../../analysis/syntax/ast.ts'
import type { Route } from '../routes/route.ts'

/** What an expression stands for, in terms that do not depend on where it was written. */
export type Value =
  /** Source, whose own names are traced when it is printed. */
  | { kind: 'code'; node: Node; scope: Scope }
  /** A name at the top of a module, or one of the loader's own, with its `value` where that is known. */
  | { kind: 'name'; binding: Binding; value?: Value }
  /** What the router gives to a loader, such as `['params', 'id']`. */
  | { kind: 'input'; path: string[] }
  | { kind: 'member'; object: Value; name: string; isOptional?: boolean }
  /** An object that exists only in a component, such as its props. `call` answers for its methods. */
  | { kind: 'record'; get(name: string): Value; call?(method: string, argument: Value): Value | undefined }
  /** New code around other values. An operand needs no parentheses. */
  | { kind: 'text'; parts: (string | Value)[]; isOperand: boolean }
  | { kind: 'absent' }
  /** Out of a loader's reach. `why` completes a sentence whose subject is `name`. */
  | { kind: 'unknown'; why: string; name?: string }

export type Arguments = (index: number) => Value

/** Where tracing stands: on the way to which route, and what each function on that way was given. */
export interface Scope {
  tree: SourceTree
  route: Route
  given: ReadonlyMap<Fn, Arguments>
  /** The question is about any render, and so a state may hold more than its first value. */
  isAnyRender?: boolean
}

export const ABSENT: Value = { kind: 'absent' }

export const unknown = (why: string, name?: string): Value => ({ kind: 'unknown', why, name })
export const input = (...path: string[]): Value => ({ kind: 'input', path })
export const text = (...parts: (string | Value)[]): Value => ({ kind: 'text', parts, isOperand: false })
export const operand = (...parts: (string | Value)[]): Value => ({ kind: 'text', parts, isOperand: true })
export const TRUE = operand('true')

export function record(fields: Record<string, () => Value>, otherwise: Value): Value {
  return { kind: 'record', get: (name) => (Object.hasOwn(fields, name) ? fields[name]!() : otherwise) }
}

export function enter(scope: Scope, fn: Fn, given: Arguments): Scope {
  return { ...scope, given: new Map(scope.given).set(fn, given) }
}
