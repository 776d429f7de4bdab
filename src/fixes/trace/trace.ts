// Follows an expression back through variables, props, custom hooks and loader data.
// The functions here call one another in circles, as the code that they follow does.
import {
  calleeName,
  callTaking,
  contains,
  isFunction,
  nameOf,
  receiverOf,
  returnedBy,
  stringValue,
  unwrap,
  type Call,
  type Fn,
  type Node,
  type NodeOf,
} from '../../source/ast.ts'
import { isJoin, isPrefetchCall, RESULTLESS_METHODS } from '../../source/calls.ts'
import { swallows } from '../../source/failures.ts'
import { bindingOf, isReassigned, type Binding } from '../../source/scope.ts'
import { functionBehind } from '../../source/usages.ts'
import { hookName, isMutated, isQueryHook, REACT_HOOKS } from './hooks.ts'
import { ABSENT, blocked, entering, record, template, type Frame, type Value } from './value.ts'

const DEEPEST = 24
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
  if (node.type === 'AwaitExpression') return awaited(node.argument, frame)
  if (node.type === 'MemberExpression' && nameOf(node) !== undefined)
    return member(trace(node.object, frame), nameOf(node)!, node.optional)
  if (node.type === 'CallExpression' && hookName(node)) return traceHook(node, frame)
  if (node.type === 'LogicalExpression' && node.operator !== '&&' && trace(node.left, frame).kind === 'absent')
    return trace(node.right, frame)
  return { kind: 'code', node, frame }
}

/** The value inside any type assertions. */
export function uncast(value: Value): Value {
  return value.kind === 'code' && unwrap(value.node) !== value.node
    ? uncast(trace(unwrap(value.node), value.frame))
    : value
}

/** Gives nothing where a spread hides the answer. */
function propertyValue(object: NodeOf<'ObjectExpression'>, name: string, frame: Frame): Value | undefined {
  for (const entry of object.properties.toReversed()) {
    if (entry.type === 'Property' && nameOf(entry) === undefined) return undefined
    if (entry.type === 'Property' && nameOf(entry) === name) return trace(entry.value, frame)
    const spread = entry.type === 'SpreadElement' ? member(trace(entry.argument, frame), name) : ABSENT
    if (spread.kind !== 'absent') return spread.kind === 'member' && spread.name === name ? undefined : spread
  }
  return ABSENT
}

export function member(object: Value, name: string, isOptional = false): Value {
  const inner = uncast(object)
  if (inner.kind === 'blocked' || inner.kind === 'absent') return inner
  if (inner.kind === 'record') return inner.get(name)
  const plain: Value = { kind: 'member', object, name, isOptional }
  if (inner.kind === 'member' && inner.object.kind === 'arguments')
    return { kind: 'member', object: inner, name, isAsserted: inner !== object }
  if (inner.kind !== 'code') return plain
  return (inner.node.type === 'ObjectExpression' && propertyValue(inner.node, name, inner.frame)) || plain
}

function withDefault(value: Value, fallback: Value): Value {
  if (value.kind === 'absent') return fallback
  const isNeverNullish = value.kind === 'code' && !CAN_BE_NULLISH.includes(unwrap(value.node).type)
  return isNeverNullish || value.kind === 'record' || value.kind === 'blocked'
    ? value
    : template([value, ' ?? ', fallback])
}

/** What a function gives when it is called with these arguments, if it has one way to end. */
export function resultOf(fn: Fn, argument: (index: number) => Value, frame: Frame): Value | undefined {
  const [result, ...others] = returnedBy(fn)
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
  const host = callTaking(callback)
  const list = host && calleeName(host) === 'map' && receiverOf(host)
  return list ? { kind: 'item', list: trace(list, frame), name: nameOf(callback.params[0]) ?? 'item' } : undefined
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
    return part.type === 'RestElement' ? blocked('is a rest parameter') : parameter(parent, index, frame)
  }
  switch (parent.type) {
    case 'VariableDeclarator': {
      const loop = parent.parent?.parent
      if (loop?.type === 'ForOfStatement' && loop.left === parent.parent)
        return { kind: 'item', list: trace(loop.right, frame), name: nameOf(part) ?? 'item' }
      return parent.init ? trace(parent.init, frame) : blocked('has no initial value')
    }
    case 'Property':
      if (nameOf(parent) === undefined) return blocked('is read with a computed key')
      return member(destructured(parent.parent!, frame), nameOf(parent)!)
    case 'ArrayPattern':
      return member(destructured(parent, frame), String((parent.elements as Node[]).indexOf(part)))
    case 'AssignmentPattern':
      return withDefault(destructured(parent, frame), trace(parent.right, frame))
    default: {
      const whole = parent.parent?.type === 'ObjectPattern' && destructured(parent.parent, frame)
      return whole && (whole.kind === 'record' || whole.kind === 'blocked')
        ? whole
        : blocked('is the rest of a pattern')
    }
  }
}

export function traceBinding(binding: Binding, frame: Frame): Value {
  const { declaration, id, name, scope } = binding
  const { loader, site } = frame.route
  const isInLoader = loader !== undefined && contains(loader, scope)
  if (!isInLoader && (scope.type === 'Program' || contains(scope, loader ?? site))) return { kind: 'name', binding }
  let value: Value
  if (isReassigned(binding) || isMutated(binding)) value = blocked('changes after it is declared')
  else if (binding.isParameter || declaration.type === 'VariableDeclarator') value = destructured(id, frame)
  else value = blocked('is declared inside a component')
  if (value.kind === 'blocked') return isInLoader ? { kind: 'name', binding } : { ...value, name: value.name ?? name }
  if (value.kind === 'code' && declaration.type === 'VariableDeclarator') return { ...value, name }
  return value.kind === 'data' ? { ...value, name: value.name ?? (name === 'data' ? undefined : name) } : value
}

function traceName(name: NodeOf<'Identifier'>, frame: Frame): Value {
  const binding = bindingOf(name)
  if (binding) return traceBinding(binding, frame)
  return name.name === 'undefined' ? ABSENT : { kind: 'code', node: name, frame }
}

/** What `await promise` gives. */
export function awaited(promise: Node, frame: Frame): Value {
  const value = trace(promise, frame)
  if (value.kind !== 'code' || unwrap(value.node).type !== 'CallExpression') return value
  const call = unwrap(value.node) as Call
  const list = isJoin(call) && calleeName(call) === 'all' ? call.arguments[0] : undefined
  if (list?.type === 'ArrayExpression' && list.elements.every((item) => item && item.type !== 'SpreadElement')) {
    const fields = list.elements.map((item, index) => [index, () => awaited(item!, frame)])
    return record(Object.fromEntries(fields), blocked('is a list of results'))
  }
  const rethrows = calleeName(call) === 'catch' && !swallows(frame.tree, call.arguments[0])
  const fetch = rethrows ? unwrap(receiverOf(call)!) : call
  const options = isPrefetchCall(fetch) && !RESULTLESS_METHODS.has(calleeName(fetch)) && fetch.arguments[0]
  return { kind: 'data', call, options: options ? trace(options, frame) : undefined, isCertain: true }
}

function queryResult(hook: Call, frame: Frame): Value {
  const options = argumentsOf(hook, frame)(0)
  const select = member(options, 'select')
  const data: Value =
    select.kind === 'code' || select.kind === 'name'
      ? blocked("is shaped by a hook's `select`")
      : { kind: 'data', options, isCertain: hookName(hook)!.includes('Suspense') }
  const isSuccess = (): Value => template([data, ' !== undefined'])
  return record({ data: () => data, isSuccess }, blocked('is the state of another query'))
}

function traceHook(hook: Call, frame: Frame): Value {
  const name = hookName(hook)!
  const { route, tree } = frame
  const [first] = hook.arguments
  const custom = functionBehind(tree, hook.callee)
  const opaque = blocked(`comes from \`${name}\`, which a loader cannot call`)
  if (custom) return resultOf(custom, argumentsOf(hook, frame), frame) ?? opaque
  if (isQueryHook(tree, hook))
    return name.endsWith('Queries') ? blocked('is a list of query results') : queryResult(hook, frame)
  if (name === 'useQueryClient') return route.client(frame)
  if (name === 'useMemo' && isFunction(first))
    return resultOf(first, () => ABSENT, frame) ?? blocked('takes several steps to compute')
  if ((name === 'useCallback' || name === 'useDeferredValue') && first) return trace(first, frame)
  return REACT_HOOKS[name] ? blocked(REACT_HOOKS[name]) : (route.hookValue(hook, name, frame) ?? opaque)
}

export function propsOf(element: NodeOf<'JSXOpeningElement'>, frame: Frame): Value {
  const get = (name: string): Value => {
    for (const attribute of element.attributes.toReversed()) {
      if (attribute.type === 'JSXSpreadAttribute') {
        const spread = member(trace(attribute.argument, frame), name)
        if (spread.kind !== 'absent') return spread
      } else if (nameOf(attribute.name) === name) {
        const { value } = attribute
        if (value?.type === 'JSXExpressionContainer') return trace(value.expression, frame)
        if (!value) return template(['true'], true)
        return stringValue(value) === undefined ? blocked('is markup') : { kind: 'code', node: value, frame }
      }
    }
    return name === 'children' ? blocked('is markup') : ABSENT
  }
  return { kind: 'record', get }
}
