// Follows an expression back through variables, props and custom hooks, to what a loader has.
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getHookName, isQueryHook } from '../../analysis/queries/calls.ts'
import { isConstant } from '../../analysis/queries/identity.ts'
import { getBinding, isMutated, type Binding } from '../../analysis/scopes/bindings.ts'
import { getExternalName } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  contains,
  getAncestors,
  getCalleeName,
  getDescendants,
  getName,
  getProperty,
  getReceiver,
  getReturnValues,
  isFunction,
  unwrap,
  type Call,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import type { Route } from '../routes/route.ts'
import { isAboutRoute } from '../routes/tanstack.ts'
import { findGivenClient, findTrpcProxy, getRouterValue, hasParam, isRouterHook, OR_NULL } from './inputs.ts'
import { ABSENT, enter, input, record, text, TRUE, unknown, type Arguments, type Scope, type Value } from './value.ts'

const MAX_DEPTH = 24
const STATE = 'is component state'
const CONTEXT = 'comes from React context'
const REACT_HOOKS: Record<string, string> = {
  useState: STATE,
  useReducer: STATE,
  useRef: STATE,
  useContext: CONTEXT,
  use: CONTEXT,
}

export function createScope(tree: SourceTree, route: Route): Scope {
  const given = new Map<Fn, Arguments>()
  const scope = { tree, route, given }
  const inputs: Value = { kind: 'record', get: (name) => (name === 'deps' ? traceDeps(scope) : input(name)) }
  if (route.loader && route.takesInputs) given.set(route.loader, () => inputs)
  return scope
}

/** What a TanStack route's `loaderDeps` picks. */
export function traceDeps(scope: Scope): Value {
  const fn = resolveFunction(scope.tree, getProperty(scope.route.site, 'loaderDeps')?.value)
  return (fn && traceResult(fn, () => input(), scope)) ?? unknown("comes from the route's `loaderDeps`")
}

function traceLoaderData(scope: Scope): Value {
  const { loader, framework } = scope.route
  const isExit = (one: Node | null): boolean =>
    getCalleeName(one) === 'redirect' || (framework === 'next-pages' && !getProperty(one, 'props'))
  const [result, ...others] = (loader ? getReturnValues(loader) : []).filter((one) => !isExit(one))
  // What a call returns may be a promise, and to print it would make the call again.
  const isNamed = result && others.length === 0 && ['ObjectExpression', 'Identifier'].includes(unwrap(result).type)
  return isNamed ? trace(result, scope) : unknown('is loader data, which the loader has no name for')
}

/** What the router gives to the route's component. */
export function traceRouteProps(scope: Scope): Value {
  const { framework, loader, takesInputs } = scope.route
  const other = unknown("is one of the route's props")
  if (framework === 'next-app') return loader && takesInputs ? input() : other
  if (framework === 'next-pages') return member(traceLoaderData(scope), 'props')
  return record({ params: () => input('params'), loaderData: () => traceLoaderData(scope) }, other)
}

function checkParam(value: Value, scope: Scope): Value {
  const name = value.kind === 'input' && value.path[0] === 'params' && value.path[1]
  return name && !hasParam(name, scope) ? unknown('is a param of another route', name) : value
}

export function trace(node: Node, scope: Scope): Value {
  switch (node.type) {
    case 'ParenthesizedExpression':
    case 'ChainExpression':
      return trace(node.expression, scope)
    case 'TSAsExpression': {
      // The router gives a loader its search params with their types.
      const inner = trace(node.expression, scope)
      if (inner.kind === 'input' && inner.path.length === 1) return inner
      break
    }
    case 'Identifier':
      return traceName(node, scope)
    case 'JSXElement':
    case 'JSXFragment':
      return unknown('is markup')
    case 'AwaitExpression': {
      // A Server Component is given its `params` as a promise.
      const promise = trace(node.argument, scope)
      return promise.kind === 'input' ? promise : unknown('is awaited, and the loader has no name for it')
    }
    case 'MemberExpression': {
      const name = getName(node)
      if (name === undefined) break
      return checkParam(member(trace(node.object, scope), name, node.optional), scope)
    }
    case 'CallExpression': {
      if (getHookName(node)) return traceHook(node, scope)
      const receiver = getReceiver(node) && trace(getReceiver(node)!, scope)
      const result =
        receiver?.kind === 'record' && receiver.call?.(getCalleeName(node) ?? '', traceArguments(node, scope)(0))
      if (result) return result
      break
    }
    case 'LogicalExpression': {
      const first = trace(node.left, scope)
      if (first.kind === 'text' && first.parts[1] === OR_NULL && node.operator !== '&&')
        return text(first.parts[0]!, ` ${node.operator} `, trace(node.right, scope))
      const left = getConstant(first)
      const goesOn =
        left && (node.operator === '??' ? left.value == null : Boolean(left.value) === (node.operator === '&&'))
      if (left) return trace(goesOn ? node.right : node.left, scope)
      break
    }
    case 'ConditionalExpression': {
      const test = getConstant(trace(node.test, scope))
      if (test) return trace(test.value ? node.consequent : node.alternate, scope)
    }
  }
  return { kind: 'code', node, scope }
}

/** The value inside any type assertions. */
export function uncast(value: Value): Value {
  return value.kind === 'code' && unwrap(value.node) !== value.node
    ? uncast(trace(unwrap(value.node), value.scope))
    : value
}

/** Gives nothing where a spread hides the answer. */
function traceProperty({ properties }: NodeOfType<'ObjectExpression'>, name: string, scope: Scope): Value | undefined {
  for (const entry of properties.toReversed()) {
    if (entry.type === 'Property' && getName(entry) === undefined) return undefined
    if (entry.type === 'Property' && getName(entry) === name) return trace(entry.value, scope)
    const spread = entry.type === 'SpreadElement' ? member(trace(entry.argument, scope), name) : ABSENT
    if (spread.kind !== 'absent')
      return ['member', 'input'].includes(spread.kind) && properties.length > 1 ? undefined : spread
  }
  return ABSENT
}

export function member(object: Value, name: string, isOptional = false): Value {
  const inner = uncast(object)
  if (inner.kind === 'unknown' || inner.kind === 'absent') return inner
  if (inner.kind === 'record') return inner.get(name)
  if (inner.kind === 'input' && inner.path.length < 2) return input(...inner.path, name)
  const held = inner.kind === 'name' && inner.value && member(inner.value, name)
  if (held && held.kind === 'input') return held
  const node = inner.kind === 'code' && inner.node
  const entries = node && node.type === 'ArrayExpression' && !node.elements.some((one) => one?.type === 'SpreadElement')
  const element = entries && /^\d+$/.test(name) && node.elements[Number(name)]
  if (element) return trace(element, inner.scope)
  const written = node && node.type === 'ObjectExpression' && traceProperty(node, name, inner.scope)
  return written || { kind: 'member', object, name, isOptional }
}

/** A default takes the place of `undefined`, and not of `null`. */
function withDefault(value: Value, fallback: Value): Value {
  if (value.kind === 'absent') return fallback
  const isWritten =
    value.kind === 'code' && /^(Literal|TemplateLiteral|ObjectExpression|ArrayExpression)$/.test(value.node.type)
  if (isWritten || value === TRUE || value.kind === 'unknown' || value.kind === 'record') return value
  const isFromUrl = value.kind === 'input' && value.path[0] !== 'context'
  return isFromUrl ? text(value, ' ?? ', fallback) : text(value, ' === undefined ? ', fallback, ' : ', value)
}

/** What a function gives when it is called with these arguments, if it has one way to end. */
export function traceResult(fn: Fn, given: Arguments, scope: Scope): Value | undefined {
  const [result, ...others] = getReturnValues(fn)
  if (!result || others.length > 0 || scope.given.size > MAX_DEPTH || scope.given.get(fn) === given) return undefined
  return trace(result, enter(scope, fn, given))
}

export function traceArguments({ arguments: all }: Call, scope: Scope): Arguments {
  return (index) => {
    if (all.slice(0, index + 1).some(({ type }) => type === 'SpreadElement')) return unknown('is passed with a spread')
    return all[index] ? trace(all[index], scope) : ABSENT
  }
}

export function traceProps({ attributes, selfClosing }: NodeOfType<'JSXOpeningElement'>, scope: Scope): Value {
  const get = (name: string): Value => {
    for (const attribute of attributes.toReversed()) {
      if (attribute.type === 'JSXSpreadAttribute') {
        const spread = member(trace(attribute.argument, scope), name)
        if (spread.kind !== 'absent') return spread
      } else if (getName(attribute.name) === name) {
        const { value } = attribute
        return value ? trace(value.type === 'JSXExpressionContainer' ? value.expression : value, scope) : TRUE
      }
    }
    return name === 'children' && !selfClosing ? unknown('is markup') : ABSENT
  }
  return { kind: 'record', get }
}

/** The part of a declaration's value that this part of its pattern receives. */
function tracePattern(part: Node, scope: Scope): Value {
  const parent = part.parent!
  if (isFunction(parent) && part.type !== 'RestElement')
    return (
      scope.given.get(parent)?.((parent.params as Node[]).indexOf(part)) ??
      unknown('is a parameter whose value is not in sight')
    )
  if (parent.type === 'VariableDeclarator') return parent.init ? trace(parent.init, scope) : unknown('has no one value')
  if (parent.type === 'ArrayPattern')
    return member(tracePattern(parent, scope), String((parent.elements as Node[]).indexOf(part)))
  if (parent.type === 'AssignmentPattern') return withDefault(tracePattern(parent, scope), trace(parent.right, scope))
  const pattern = parent.parent
  if (pattern?.type !== 'ObjectPattern') return unknown('is the rest of a list')
  const get = (name: string): Value => checkParam(member(tracePattern(pattern, scope), name), scope)
  if (parent.type === 'Property') return getName(parent) ? get(getName(parent)!) : unknown('has a computed key')
  return {
    kind: 'record',
    get: (name) => (pattern.properties.some((one) => getName(one) === name) ? ABSENT : get(name)),
  }
}

export function traceBinding(binding: Binding, scope: Scope): Value {
  const { loader, site } = scope.route
  const isInLoader = loader !== undefined && contains(loader, binding.scope)
  if (!isInLoader && (binding.scope.type === 'Program' || contains(binding.scope, loader ?? site)))
    return { kind: 'name', binding }
  const value =
    binding.writes.length > 0 || isMutated(binding)
      ? unknown('changes after it is declared')
      : binding.isParameter || binding.declaration.type === 'VariableDeclarator'
        ? tracePattern(binding.id, scope)
        : unknown('is declared inside a component')
  if (isInLoader && value.kind !== 'input' && value.kind !== 'record')
    return { kind: 'name', binding, value: value.kind === 'unknown' ? undefined : value }
  return value.kind === 'unknown' ? { ...value, name: value.name ?? binding.name } : value
}

function traceName(name: NodeOfType<'Identifier'>, scope: Scope): Value {
  const binding = getBinding(name)
  if (!binding) return name.name === 'undefined' ? ABSENT : { kind: 'code', node: name, scope }
  // Every circle of constants has a step that points ahead.
  const { declaration } = binding
  const isAhead =
    declaration.type === 'VariableDeclarator' &&
    binding.scope.type !== 'Program' &&
    declaration.end > name.start &&
    !contains(declaration.id, name)
  return isAhead ? unknown('is used before it is declared', name.name) : traceBinding(binding, scope)
}

/** A state that starts as a constant, and that no effect sets, has that value for as long as the page loads. */
function traceState(hook: Call, scope: Scope): Value | undefined {
  const pattern = hook.parent?.type === 'VariableDeclarator' ? hook.parent.id : undefined
  const first = traceArguments(hook, scope)(0)
  const setter = pattern?.type === 'ArrayPattern' && pattern.elements[1] ? getBinding(pattern.elements[1]) : undefined
  const isInEffect = (use: Node): boolean => getAncestors(use).some((node) => getCalleeName(node)?.endsWith('Effect'))
  const isWritten =
    first.kind === 'code' &&
    isConstant(first.node) &&
    !getDescendants(first.node).some((node) => isFunction(node) || 'callee' in node)
  const isNamed =
    first.kind === 'name' && !resolveFunction(scope.tree, first.binding.id) && first.binding.scope.type === 'Program'
  return (isWritten || isNamed || first.kind === 'absent') && !setter?.references.some(isInEffect)
    ? record({ 0: () => first }, unknown(STATE))
    : undefined
}

function traceRouterHook(name: string, hook: Call, scope: Scope): Value | undefined {
  const { tree, route } = scope
  if (!isRouterHook(hook, scope)) return undefined
  let value = getRouterValue(name, hook, scope)
  if (name === 'useLoaderData' || name === 'useLoaderDeps') {
    if (route.framework === 'tanstack' && !isAboutRoute(tree, hook, route))
      return unknown("comes from another route's loader")
    value = name === 'useLoaderData' ? traceLoaderData(scope) : traceDeps(scope)
  }
  const select = getProperty(hook.arguments[0], 'select')?.value
  const selector = resolveFunction(tree, select)
  return value && select ? selector && traceResult(selector, () => value, scope) : value
}

function traceHook(hook: Call, scope: Scope): Value {
  const { tree } = scope
  const [name, given, custom] = [getHookName(hook)!, traceArguments(hook, scope), resolveFunction(tree, hook.callee)]
  const opaque = unknown(REACT_HOOKS[name] ?? `comes from \`${name}\`, which a loader cannot call`)
  if (name === 'useTRPC') return findTrpcProxy(scope) ?? opaque
  const branched = unknown(`comes from \`${name}\`, which has no one result`)
  if (custom) return traceResult(custom, given, scope) ?? branched
  if (isQueryHook(tree, hook)) return unknown('comes from another query')
  const [first] = hook.arguments
  switch (getExternalName(tree, hook.callee)) {
    case 'useServerFn':
    case 'useCallback':
    case 'useDeferredValue':
      return given(0)
    case 'use':
      return given(0).kind === 'input' ? given(0) : opaque
    case 'useMemo':
      return (isFunction(first) && traceResult(first, () => ABSENT, scope)) || branched
    case 'useState':
      return (!scope.isAnyRender && traceState(hook, scope)) || opaque
    case 'useQueryClient':
      return findGivenClient(scope) ?? opaque
    default:
      return traceRouterHook(name, hook, scope) ?? opaque
  }
}

/** The value of a literal, or of a test of literals. A constant prop can turn a condition into one. */
export function getConstant(given: Value): { value: unknown } | undefined {
  const value = uncast(given)
  if (value === TRUE || value.kind === 'absent') return { value: value === TRUE || undefined }
  if (value.kind !== 'code') return undefined
  const { node, scope } = value
  const read = (part: Node): { value: unknown } | undefined => getConstant(trace(part, scope))
  if (node.type === 'Literal') return { value: node.value }
  if (node.type === 'CallExpression' && node.arguments[0] && getExternalName(scope.tree, node.callee) === 'Boolean')
    return read(node.arguments[0]) && { value: Boolean(read(node.arguments[0])!.value) }
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return read(node.argument) && { value: !read(node.argument)!.value }
  if (node.type !== 'BinaryExpression' || !['===', '!=='].includes(node.operator)) return undefined
  const [left, right] = [read(node.left), read(node.right)]
  return left && right && { value: (left.value === right.value) === (node.operator === '===') }
}
