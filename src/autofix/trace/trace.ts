// Follows an expression back through variables, props, custom hooks and loader data.
// The functions here call one another in circles, as the code that they follow does.
import { swallowsError } from '../../analysis/effects/side-effects.ts'
import { findSetupStatements } from '../../analysis/effects/variable-setup.ts'
import { getHookName, isPrefetchCall, isPromiseAll, RESULTLESS_METHODS } from '../../analysis/queries/calls.ts'
import { getBinding, isMutated, type Binding } from '../../analysis/scopes/bindings.ts'
import { getExternalName } from '../../analysis/scopes/definitions.ts'
import {
  contains,
  getCallByArgument,
  getCalleeName,
  getChainedCall,
  getName,
  getReceiver,
  getReturnValues,
  getStringValue,
  isFunction,
  unwrap,
  type Call,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { ABSENT, blocked, entering, FALSE, record, template, TRUE, type Frame, type Value } from './value.ts'

export const CHANGES = 'changes after it is declared'
const DEEPEST = 24
const MOST_ARGUMENTS = 8
const CAN_BE_NULLISH = [
  'CallExpression',
  'MemberExpression',
  'ConditionalExpression',
  'LogicalExpression',
  'Identifier',
]

export function trace(node: Node, frame: Frame): Value {
  if (node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression') return trace(node.expression, frame)
  if (node.type === 'Identifier') return traceName(node, frame)
  if (node.type === 'JSXIdentifier') return blocked('is a component', node.name)
  if (node.type === 'AwaitExpression') return awaited(node.argument, frame)
  if (node.type === 'MemberExpression' && getName(node) !== undefined)
    return member(trace(node.object, frame), getName(node)!, node.optional)
  if (node.type === 'CallExpression' && getHookName(node)) return frame.hookResult(node, frame)
  if (node.type === 'LogicalExpression' && node.operator !== '&&' && trace(node.left, frame).kind === 'absent')
    return trace(node.right, frame)
  const decided = node.type === 'ConditionalExpression' && constantOf(trace(node.test, frame))
  if (decided) return trace(decided.value ? node.consequent : node.alternate, frame)
  return { kind: 'code', node, frame }
}

/** The value inside any type assertions. */
export function uncast(value: Value): Value {
  return value.kind === 'code' && unwrap(value.node) !== value.node
    ? uncast(trace(unwrap(value.node), value.frame))
    : value
}

/** Gives nothing where a spread hides the answer. */
function propertyValue(object: NodeOfType<'ObjectExpression'>, name: string, frame: Frame): Value | undefined {
  for (const entry of object.properties.toReversed()) {
    if (entry.type === 'Property' && getName(entry) === undefined) return undefined
    if (entry.type === 'Property' && getName(entry) === name) return trace(entry.value, frame)
    const spread = entry.type === 'SpreadElement' ? member(trace(entry.argument, frame), name) : ABSENT
    if (spread.kind !== 'absent') return spread.kind === 'member' && spread.name === name ? undefined : spread
  }
  return ABSENT
}

export function member(object: Value, name: string, isOptional = false): Value {
  const inner = uncast(object)
  if (inner.kind === 'blocked') return blocked(inner.why, inner.name)
  if (inner.kind === 'absent') return inner
  if (inner.kind === 'record') return inner.get(name)
  const plain: Value = { kind: 'member', object, name, isOptional }
  if (inner.kind === 'member' && inner.object.kind === 'arguments')
    return { kind: 'member', object: inner, name, isAsserted: inner !== object }
  if (inner.kind !== 'code') return plain
  return (inner.node.type === 'ObjectExpression' && propertyValue(inner.node, name, inner.frame)) || plain
}

/** A default takes the place of `undefined`, and not of `null`. */
function withDefault(value: Value, fallback: Value, frame: Frame): Value {
  if (value.kind === 'absent') return fallback
  if (value.kind === 'blocked') return value.asTest === TRUE ? value : blocked(value.why, value.name)
  const node = value.kind === 'code' ? unwrap(value.node) : undefined
  const owner =
    node?.type === 'CallExpression' &&
    value.kind === 'code' &&
    getReceiver(node) &&
    trace(getReceiver(node)!, value.frame)
  const isSearchParam = owner && frame.route.typeOf(owner, frame) === 'URLSearchParams'
  if (value.kind === 'record' || isSearchParam || (node && !CAN_BE_NULLISH.includes(node.type))) return value
  const isNeverNull = frame.route.typeOf(value, frame)?.includes('null') === false
  return isNeverNull
    ? template([value, ' ?? ', fallback])
    : template([value, ' === undefined ? ', fallback, ' : ', value])
}

/** What a function gives when it is called with these arguments, if it has one way to end. */
export function fetchResult(fn: Fn, argument: (index: number) => Value, frame: Frame): Value | undefined {
  const [result, ...others] = getReturnValues(fn)
  if (!result || others.length > 0 || frame.given.size > DEEPEST) return undefined
  return trace(result, entering(frame, fn, argument))
}

export function argumentsOf(call: Call, frame: Frame): (index: number) => Value {
  return (index) => {
    if (call.arguments.slice(0, index + 1).some(({ type }) => type === 'SpreadElement'))
      return blocked('is passed with a spread')
    return call.arguments[index] ? trace(call.arguments[index], frame) : ABSENT
  }
}

/** Each element of the list that a `map` callback is called with. */
export function itemOf(callback: Fn, frame: Frame): Value | undefined {
  const host = getCallByArgument(callback)
  const list = host && getCalleeName(host) === 'map' && getReceiver(host)
  if (!list) return undefined
  const mayBeMissing = host.parent?.type === 'ChainExpression'
  return {
    kind: 'item',
    list: mayBeMissing ? template([trace(list, frame), ' ?? []']) : trace(list, frame),
    name: getName(callback.params[0]) ?? 'item',
  }
}

function parameter(fn: Fn, index: number, frame: Frame): Value {
  const argument = frame.given.get(fn)?.(index) ?? (index === 0 ? itemOf(fn, frame) : undefined)
  return argument ?? blocked('is a parameter whose value is not in sight')
}

/** The part of a declaration's value that this part of its pattern receives. */
function destructured(part: Node, frame: Frame): Value {
  const parent = part.parent!
  if (isFunction(parent)) {
    const index = (parent.params as Node[]).indexOf(part)
    if (part.type !== 'RestElement') return parameter(parent, index, frame)
    const given = Array.from({ length: MOST_ARGUMENTS }, (_, at) => parameter(parent, index + at, frame))
    const items = given.slice(0, given.findLastIndex(({ kind }) => kind !== 'absent') + 1)
    return { ...blocked('is a rest parameter'), items }
  }
  switch (parent.type) {
    case 'VariableDeclarator': {
      const loop = parent.parent?.parent
      if (loop?.type === 'ForOfStatement' && loop.left === parent.parent)
        return { kind: 'item', list: trace(loop.right, frame), name: getName(part) ?? 'item' }
      return parent.init ? trace(parent.init, frame) : blocked('has no initial value')
    }
    case 'Property':
      if (getName(parent) === undefined) return blocked('is read with a computed key')
      return member(destructured(parent.parent!, frame), getName(parent)!)
    case 'ArrayPattern':
      return member(destructured(parent, frame), String((parent.elements as Node[]).indexOf(part)))
    case 'AssignmentPattern':
      return withDefault(destructured(parent, frame), trace(parent.right, frame), frame)
    default: {
      if (isFunction(parent.parent)) return destructured(parent, frame)
      const whole = parent.parent?.type === 'ObjectPattern' && destructured(parent.parent, frame)
      return whole && (whole.kind === 'record' || whole.kind === 'blocked')
        ? whole
        : blocked('is the rest of a pattern')
    }
  }
}

export function traceBinding(binding: Binding, frame: Frame, ignoresOrder = false): Value {
  const { declaration, id, name, scope } = binding
  const { loader, site } = frame.route
  const isInLoader = loader !== undefined && contains(loader, scope)
  if (!isInLoader && (scope.type === 'Program' || contains(scope, loader ?? site))) return { kind: 'name', binding }
  if (frame.building?.binding === binding) return template([frame.building.name], true)
  let value: Value
  if (binding.writes.length > 0 || isMutated(binding, ignoresOrder ? 'sort' : undefined)) {
    const steps = !isInLoader && findSetupStatements(frame.tree, binding)
    value = steps ? { kind: 'built', binding, steps, frame } : blocked(CHANGES)
  } else if (binding.isParameter || declaration.type === 'VariableDeclarator') value = destructured(id, frame)
  else value = blocked('is declared inside a component')
  if (value.kind === 'blocked') return isInLoader ? { kind: 'name', binding } : { ...value, name: value.name ?? name }
  if (value.kind === 'code' && declaration.type === 'VariableDeclarator') return { ...value, name }
  return value.kind === 'data' ? { ...value, name: value.name ?? (name === 'data' ? undefined : name) } : value
}

function traceName(name: NodeOfType<'Identifier'>, frame: Frame): Value {
  const binding = getBinding(name)
  // Every circle of constants has a step that points ahead.
  const isAhead =
    binding?.declaration.type === 'VariableDeclarator' &&
    binding.scope.type !== 'Program' &&
    name !== binding.id &&
    binding.declaration.end > name.start &&
    !contains(binding.declaration.id, name)
  if (isAhead && !contains(binding.scope, frame.route.site)) return blocked('is used before it is declared', name.name)
  if (!binding) return name.name === 'undefined' ? ABSENT : { kind: 'code', node: name, frame }
  const value = traceBinding(
    binding,
    frame,
    /^(sort|some|every|includes)$/.test(getCalleeName(getChainedCall(name)) ?? ''),
  )
  const isUnfinished = value.kind === 'built' && value.binding === binding && name.start < value.steps.at(-1)!.end
  return isUnfinished ? blocked(CHANGES, name.name) : value
}

/** What `await promise` gives. */
export function awaited(promise: Node, frame: Frame): Value {
  const value = trace(promise, frame)
  // A Server Component is given its `params` as a promise.
  if (value.kind === 'member' && value.object.kind === 'arguments') return template(['await ', value])
  if (value.kind !== 'code' || unwrap(value.node).type !== 'CallExpression') return value
  const call = unwrap(value.node) as Call
  const list = isPromiseAll(call) && getCalleeName(call) === 'all' ? call.arguments[0] : undefined
  if (list?.type === 'ArrayExpression' && list.elements.every((item) => item && item.type !== 'SpreadElement')) {
    const fields = list.elements.map((item, index) => [index, () => awaited(item!, frame)])
    return record(Object.fromEntries(fields), blocked('is a list of results'))
  }
  const rethrows = getCalleeName(call) === 'catch' && !swallowsError(frame.tree, call.arguments[0])
  const fetch = rethrows ? unwrap(getReceiver(call)!) : call
  const options =
    isPrefetchCall(frame.tree, fetch) && !RESULTLESS_METHODS.has(getCalleeName(fetch)) && (fetch as Call).arguments[0]
  return { kind: 'data', call, options: options ? trace(options, frame) : undefined, isCertain: true }
}

export function propsOf(element: NodeOfType<'JSXOpeningElement'>, frame: Frame): Value {
  const get = (name: string): Value => {
    for (const attribute of element.attributes.toReversed()) {
      if (attribute.type === 'JSXSpreadAttribute') {
        const spread = member(trace(attribute.argument, frame), name)
        if (spread.kind !== 'absent') return spread
      } else if (getName(attribute.name) === name) {
        const { value } = attribute
        if (value?.type === 'JSXExpressionContainer') return trace(value.expression, frame)
        if (!value) return TRUE
        return getStringValue(value) === undefined ? blocked('is markup') : { kind: 'code', node: value, frame }
      }
    }
    return name === 'children' && !element.selfClosing ? { ...blocked('is markup'), asTest: TRUE } : ABSENT
  }
  return { kind: 'record', get }
}

export const OPPOSITES: Record<string, string> = { '===': '!==', '!==': '===', '==': '!=', '!=': '==' }

/** The operator and its operands, be they the app's code or ours. */
export function operationOf(value: Value): [operator?: string, left?: Value, right?: Value] {
  if (value.kind === 'template' && value.parts.length <= 3) {
    const operator = value.parts.find((part) => typeof part === 'string')?.trim()
    return [operator, ...value.parts.filter((part) => typeof part !== 'string')] as [string, Value, Value]
  }
  if (value.kind !== 'code') return []
  const { node, frame } = value
  const of = (part: Node): Value => trace(part, frame)
  if (node.type === 'UnaryExpression') return [node.operator, of(node.argument)]
  if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression')
    return [node.operator, of(node.left), of(node.right)]
  const isCast =
    node.type === 'CallExpression' && node.arguments[0] && getExternalName(frame.tree, node.callee) === 'Boolean'
  return isCast ? ['Boolean', of(node.arguments[0]!)] : []
}

/** The value of a literal, or of a test of literals. A constant prop can turn a hook's condition into one. */
export function constantOf(given: Value): { value: unknown } | undefined {
  const value = uncast(given)
  if (value === TRUE || value === FALSE) return { value: value === TRUE }
  if (value.kind === 'absent') return { value: undefined }
  if (value.kind === 'code' && value.node.type === 'Literal') return { value: value.node.value }
  const [operator = '', ...operands] = operationOf(value)
  // A list or an object that is written out equals nothing else.
  const identityOf = (operand: Value): { value: Node } | undefined =>
    operator.length === 3 && operand.kind === 'code' && /^(Array|Object)Expression$/.test(unwrap(operand.node).type)
      ? { value: operand.node }
      : undefined
  const [left, right] = operands.map((operand) => operand && (identityOf(operand) ?? constantOf(operand)))
  if (left && operator === '!') return { value: !left.value }
  if (!left || !right || !OPPOSITES[operator]) return undefined
  const isSame = operator.length === 3 ? left.value === right.value : (left.value ?? null) === (right.value ?? null)
  return { value: isSame !== operator.startsWith('!') }
}
