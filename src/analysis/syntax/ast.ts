import type * as Ast from 'oxc-parser'
import { oxcParser } from '../lazy.ts'

export type Node = Ast.Node
export type NodeOfType<Type extends Node['type']> = Node & { type: Type }
export type Call = Ast.CallExpression
export type Fn = Ast.Function | Ast.ArrowFunctionExpression
export type Name = NodeOfType<'Identifier' | 'JSXIdentifier'>

/** Syntax that leaves the value inside it as it is. */
const WRAPPERS = new Set([
  'ParenthesizedExpression',
  'ChainExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
])

export function getChildren(node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>
  const children: Node[] = []
  // Every walk comes through here, and plain loops are several times faster than `flatMap`.
  for (const key of oxcParser().visitorKeys[node.type] ?? []) {
    const field = fields[key]
    if (!Array.isArray(field)) {
      if (field) children.push(field)
    } else for (const child of field) if (child) children.push(child)
  }
  return children
}

/** The node and all below it, in source order. `enters` can keep the walk out of a node's children. */
export function getDescendants(root: Node, enters: (node: Node) => boolean = () => true): Node[] {
  const found: Node[] = []
  const visit = (node: Node): void => {
    found.push(node)
    if (node === root || enters(node)) getChildren(node).forEach(visit)
  }
  visit(root)
  return found
}

/** What runs as part of `root` itself, and not of a function inside it. */
export function getOwnNodes(root: Node): Node[] {
  return getDescendants(root, (node) => !isFunction(node))
}

/** Nearest first. */
export function getAncestors(node: Node): Node[] {
  const found: Node[] = []
  for (let above = node.parent; above; above = above.parent) found.push(above)
  return found
}

export function contains(outer: Node, inner: Node): boolean {
  return outer === inner || Boolean(inner.parent && contains(outer, inner.parent))
}

export function isFunction(node: Node | null | undefined): node is Fn {
  const type = node?.type
  return type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration'
}

export function isLoop({ type }: Node): boolean {
  return ['ForStatement', 'ForOfStatement', 'ForInStatement', 'WhileStatement', 'DoWhileStatement'].includes(type)
}

export function getEnclosingFunction(node: Node): Fn | undefined {
  return isFunction(node.parent) ? node.parent : node.parent ? getEnclosingFunction(node.parent) : undefined
}

/** The ancestors that are inside the node's own function. */
export function getOwnAncestors(node: Node): Node[] {
  const all = getAncestors(node)
  const end = all.findIndex(isFunction)
  return end < 0 ? all : all.slice(0, end)
}

/** The expression inside any parentheses and type assertions. */
export function unwrap(node: Node): Node {
  return WRAPPERS.has(node.type) ? unwrap((node as Ast.ParenthesizedExpression).expression) : node
}

/** The expression with its parentheses and type assertions. */
export function getOutermostWrapper(node: Node): Node {
  return node.parent && WRAPPERS.has(node.parent.type) ? getOutermostWrapper(node.parent) : node
}

export function getStringValue(node: Node | null | undefined): string | undefined {
  const inner = node && unwrap(node)
  if (inner?.type === 'TemplateLiteral' && inner.expressions.length === 0) return inner.quasis[0]?.value.raw
  return inner?.type === 'Literal' && typeof inner.value === 'string' ? inner.value : undefined
}

function getKeyValue(node: Node): string | undefined {
  return node.type === 'Literal' && typeof node.value === 'number' ? String(node.value) : getStringValue(node)
}

/** The name in `name`, `object.name` or `{ name: value }`, if it is fixed. */
export function getName(node: Node | null | undefined): string | undefined {
  const inner = node && unwrap(node)
  if (inner?.type === 'Identifier' || inner?.type === 'JSXIdentifier') return inner.name
  if (inner?.type === 'MemberExpression') return inner.computed ? getKeyValue(inner.property) : getName(inner.property)
  if (inner?.type === 'Property') return inner.computed ? getStringValue(inner.key) : getName(inner.key)
  return getStringValue(inner)
}

export function getCalleeName(node: Node | null | undefined): string | undefined {
  return node?.type === 'CallExpression' ? getName(node.callee) : undefined
}

/** The `object` of `object.method()`. */
export function getReceiver(call: Call): Node | undefined {
  const callee = unwrap(call.callee)
  return callee.type === 'MemberExpression' ? callee.object : undefined
}

/** The call of a method on this value: for `value` in `value.catch(noop)`, the whole. */
export function getChainedCall(value: Node): Call | undefined {
  const { parent: member } = getOutermostWrapper(value)
  if (member?.type !== 'MemberExpression' || member.object !== getOutermostWrapper(value)) return undefined
  return getCallByCallee(member)
}

/** The call whose callee this is. */
export function getCallByCallee(callee: Node): Call | undefined {
  const { parent } = getOutermostWrapper(callee)
  return parent?.type === 'CallExpression' && parent.callee === getOutermostWrapper(callee) ? parent : undefined
}

/** The call that is given this value as an argument. */
export function getCallByArgument(value: Node): Call | undefined {
  const { parent } = getOutermostWrapper(value)
  return parent?.type === 'CallExpression' && parent.callee !== getOutermostWrapper(value) ? parent : undefined
}

export function getProperty(object: Node | null | undefined, name: string): Ast.ObjectProperty | undefined {
  const inner = object && unwrap(object)
  if (inner?.type !== 'ObjectExpression') return undefined
  return inner.properties.findLast(
    (entry): entry is Ast.ObjectProperty => entry.type === 'Property' && getName(entry) === name,
  )
}

/** What a function can return. A bare `return` counts as null. */
export function getReturnValues({ body }: Fn): (Node | null)[] {
  if (body?.type !== 'BlockStatement') return body ? [body] : []
  return getOwnNodes(body).flatMap((node) => (node.type === 'ReturnStatement' ? [node.argument] : []))
}

/** The name by which other code knows a function. */
export function getFunctionName(fn: Fn): string | undefined {
  if (fn.id) return fn.id.name
  const holder = getAncestors(fn).find((node) => !WRAPPERS.has(node.type) && node.type !== 'CallExpression')
  return holder?.type === 'VariableDeclarator'
    ? getName(holder.id)
    : holder?.type === 'Property'
      ? getName(holder)
      : undefined
}

/** The names that a pattern binds. */
export function getPatternNames(pattern: Node | null | undefined): Name[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern]
    case 'ObjectPattern':
      return pattern.properties.flatMap(getPatternNames)
    case 'ArrayPattern':
      return pattern.elements.flatMap(getPatternNames)
    case 'Property':
      return getPatternNames(pattern.value)
    case 'AssignmentPattern':
      return getPatternNames(pattern.left)
    case 'RestElement':
      return getPatternNames(pattern.argument)
    default:
      return []
  }
}

/** Each search of the app goes through the calls of whole files. */
const callsByProgram = new WeakMap<Node, readonly Call[]>()

export function getCalls(root: Node): readonly Call[] {
  const calls = callsByProgram.get(root) ?? getDescendants(root).filter((node) => node.type === 'CallExpression')
  if (root.type === 'Program') callsByProgram.set(root, calls)
  return calls
}
