// The short list of expressions that mean the same in a loader, for every visitor, and cannot throw there.
import { getCallEffects } from '../../analysis/effects/side-effects.ts'
import { getProcedure } from '../../analysis/queries/identity.ts'
import { isMutated } from '../../analysis/scopes/bindings.ts'
import { getExternalName, resolveBinding } from '../../analysis/scopes/definitions.ts'
import { getCalleeName, getReceiver, isFunction, type Call, type Node } from '../../analysis/syntax/ast.ts'
import { URL_SEARCH } from './inputs.ts'
import { expand } from './options.ts'
import { listHoles } from './print.ts'
import { trace, uncast } from './trace.ts'
import type { Scope, Value } from './value.ts'

const FROM_THE_URL = ['params', 'search', 'searchParams', 'query']
const CONVERSIONS = ['Number', 'String', 'Boolean']
const MAX_DEPTH = 12

function listOperands(node: Node): (Node | null)[] | undefined {
  switch (node.type) {
    case 'Literal':
      return []
    case 'Identifier':
      return node.name === 'Infinity' ? [] : undefined
    case 'TemplateLiteral':
      return node.expressions
    case 'ArrayExpression':
      return node.elements
    case 'ObjectExpression':
      return node.properties
    case 'Property':
      return node.computed ? undefined : [node.value]
    case 'SpreadElement':
    case 'UnaryExpression':
      return [node.argument]
    case 'LogicalExpression':
    case 'BinaryExpression':
      return ['in', 'instanceof'].includes(node.operator) ? undefined : [node.left, node.right]
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate]
    default:
      return undefined
  }
}

/** A name at the top of a module, or a part of one. */
function isStatic(value: Value): boolean {
  return value.kind === 'member'
    ? isStatic(value.object)
    : value.kind === 'name' && value.binding.scope.type === 'Program'
}

function isPlainCall(call: Call, scope: Scope, mayBuild: boolean): boolean {
  const { tree } = scope
  if (CONVERSIONS.includes(getExternalName(tree, call.callee) ?? '')) return true
  if (getCalleeName(call) === 'get' && getReceiver(call) && trace(getReceiver(call)!, scope) === URL_SEARCH) return true
  const isShared = isStatic(trace(call.callee, scope)) || getProcedure(call) !== undefined
  return mayBuild && isShared && getCallEffects(tree, call).throws !== 'yes'
}

/** With `mayBuild` it is an option, which one of the app's functions may make from plain arguments. */
export function isPlain(given: Value, scope: Scope, mayBuild = false, depth = MAX_DEPTH): boolean {
  const value = uncast(given)
  const holds = (part: Value, builds = mayBuild): boolean => depth > 0 && isPlain(part, scope, builds, depth - 1)
  if (value === URL_SEARCH || value.kind === 'absent' || (mayBuild && isStatic(value))) return true
  switch (value.kind) {
    case 'input':
      return FROM_THE_URL.includes(value.path[0]!)
    case 'text':
      return value.parts.every((part) => typeof part === 'string' || holds(part, false))
    case 'member':
      return holds(value.object)
    case 'name': {
      const binding = resolveBinding(scope.tree, value.binding.id)!
      if (binding.declaration.type === 'TSEnumDeclaration') return true
      const held = !isMutated(binding) && !isMutated(value.binding) && expand(value, scope)
      return Boolean(held && holds(held))
    }
    case 'code': {
      const { node } = value
      if (isFunction(node)) return mayBuild && listHoles(node, value.scope).every((hole) => holds(hole.value))
      const isCall = node.type === 'CallExpression'
      const operands = isCall
        ? isPlainCall(node, value.scope, mayBuild)
          ? node.arguments
          : undefined
        : listOperands(node)
      const passesOn = mayBuild && ['ArrayExpression', 'SpreadElement'].includes(node.type)
      return operands?.every((part) => part && holds(trace(part, value.scope), passesOn)) ?? false
    }
    default:
      return false
  }
}
