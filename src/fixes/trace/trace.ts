// Follows an expression back through variables, props, custom hooks and loader data.
// The functions here call one another in circles, as the code that they follow does.
import {
  calleeName,
  callOf,
  callTaking,
  functionAround,
  contains,
  ancestors,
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
import { hookName, isJoin, isPrefetchCall, isQueryHook, RESULTLESS_METHODS } from '../../source/calls.ts'
import { definitionOf } from '../../source/definitions.ts'
import { swallows } from '../../source/effects.ts'
import { bindingOf, isMutated, type Binding } from '../../source/scope.ts'
import { functionBehind } from '../../source/usages.ts'
import { constantOf } from './logic.ts'
import { optionOf } from './options.ts'
import { ABSENT, blocked, entering, FALSE, record, template, TRUE, type Data, type Frame, type Value } from './value.ts'

const DEEPEST = 24
const MOST_ARGUMENTS = 8
const STATE = 'is component state'
const CONTEXT = 'comes from React context'
/** Why a loader cannot have what these give. */
const REACT_HOOKS: Record<string, string> = {
  useState: STATE,
  useReducer: STATE,
  useRef: STATE,
  useActionState: STATE,
  useContext: CONTEXT,
  use: CONTEXT,
  useId: 'comes from `useId`',
}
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
    receiverOf(node) &&
    trace(receiverOf(node)!, value.frame)
  const isSearchParam = owner && frame.route.typeOf(owner, frame) === 'URLSearchParams'
  if (value.kind === 'record' || isSearchParam || (node && !CAN_BE_NULLISH.includes(node.type))) return value
  const isNeverNull = frame.route.typeOf(value, frame)?.includes('null') === false
  return isNeverNull
    ? template([value, ' ?? ', fallback])
    : template([value, ' === undefined ? ', fallback, ' : ', value])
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
    if (part.type !== 'RestElement') return parameter(parent, index, frame)
    const given = Array.from({ length: MOST_ARGUMENTS }, (_, at) => parameter(parent, index + at, frame))
    const items = given.slice(0, given.findLastIndex(({ kind }) => kind !== 'absent') + 1)
    return { ...blocked('is a rest parameter'), items }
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

export function traceBinding(binding: Binding, frame: Frame): Value {
  const { declaration, id, name, scope } = binding
  const { loader, site } = frame.route
  const isInLoader = loader !== undefined && contains(loader, scope)
  if (!isInLoader && (scope.type === 'Program' || contains(scope, loader ?? site))) return { kind: 'name', binding }
  let value: Value
  if (binding.writes.length > 0 || isMutated(binding)) value = blocked('changes after it is declared')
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
  const options =
    isPrefetchCall(frame.tree, fetch) && !RESULTLESS_METHODS.has(calleeName(fetch)) && (fetch as Call).arguments[0]
  return { kind: 'data', call, options: options ? trace(options, frame) : undefined, isCertain: true }
}

/** What a hook's query function answers, before any `select`. */
export function dataOf(hook: Call, frame: Frame): Data {
  const [name, options] = [hookName(hook)!, argumentsOf(hook, frame)(0)]
  return { kind: 'data', options, isCertain: name.includes('Suspense'), isInfinite: name.includes('Infinite') }
}

/** The result once the query has settled, which is the state that decides what the page goes on to fetch. */
function queryResult(hook: Call, frame: Frame): Value {
  const answer = dataOf(hook, frame)
  const has = (name: string): boolean => (optionOf(answer.options!, name, frame) ?? ABSENT).kind !== 'absent'
  const state = blocked('is the state of another query')
  const unlessIdle = (asTest: Value) => (): Value =>
    has('enabled') || has('initialData') ? state : { ...state, asTest }
  const settled = (): Value => ({ ...state, asTest: FALSE })
  const failed = unlessIdle(template([answer, ' === undefined']))
  const data = (): Value =>
    has('select') || has('initialData') ? blocked("is shaped by a hook's `select` or `initialData`") : answer
  return record(
    {
      data,
      isSuccess: () => template([answer, ' !== undefined']),
      isLoading: settled,
      isFetching: settled,
      isPending: unlessIdle(FALSE),
      isError: failed,
      error: failed,
    },
    state,
  )
}

/** A state that starts as a constant, and that no effect sets, has that value for as long as the page loads. */
function initialState(hook: Call, frame: Frame): Value | undefined {
  const pattern = hook.parent?.type === 'VariableDeclarator' ? hook.parent.id : undefined
  if (pattern?.type !== 'ArrayPattern') return undefined
  const setter = pattern.elements[1] && bindingOf(pattern.elements[1])
  const isInHandler = (use: Node): boolean =>
    !ancestors(use).some((node) => node.type === 'CallExpression' && hookName(node)?.endsWith('Effect')) &&
    (!callOf(use) || functionAround(use) !== functionAround(hook))
  const first = argumentsOf(hook, frame)(0)
  const isConstant = constantOf(
    first.kind === 'name' ? trace(definitionOf(frame.tree, first.binding.id), frame) : first,
  )
  return isConstant && (setter?.references ?? []).every(isInHandler)
    ? record({ 0: () => first }, blocked(STATE))
    : undefined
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
  const initial = name === 'useState' && initialState(hook, frame)
  if (initial) return initial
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
        if (!value) return TRUE
        return stringValue(value) === undefined ? blocked('is markup') : { kind: 'code', node: value, frame }
      }
    }
    return name === 'children' && !element.selfClosing ? { ...blocked('is markup'), asTest: TRUE } : ABSENT
  }
  return { kind: 'record', get }
}
