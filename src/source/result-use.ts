import {
  calleeName,
  callOf,
  callTaking,
  functionAround,
  functionName,
  isFunction,
  methodCallOn,
  namesIn,
  receiverOf,
  unwrap,
  wrapped,
  type Call,
  type Fn,
  type Node,
} from './ast.ts'
import { isJoin, RESULTLESS_METHODS } from './calls.ts'
import { failureIsActedOn, swallows } from './effects.ts'
import { loaderDataUse, strongest, type Use } from './loader-data.ts'
import { relayedBy } from './relays.ts'
import { bindingOf, escapes } from './scope.ts'
import type { SourceTree } from './source-tree.ts'

/** A call's result on its way through the code. */
interface Flow {
  tree: SourceTree
  /** The calls that the stack shows above this function, nearest first. */
  callers: (Node | undefined)[]
  awaited: boolean
  /** Set once the result is inside a list. */
  index?: number | 'any'
  /** The nodes passed so far, since code can be recursive. */
  seen: Set<Node>
}

function useOfNames(pattern: Node | null | undefined, flow: Flow): Use {
  const bindings = namesIn(pattern).flatMap((name) => bindingOf(name) ?? [])
  if (bindings.some(escapes)) return 'used'
  const references = bindings.flatMap((binding) => binding.references)
  if (flow.awaited) return references.length > 0 ? 'used' : 'unused'
  // A promise that is kept only to be awaited later is not a use of its result.
  const reads = references.filter((name) => calleeName(methodCallOn(name)) !== 'push')
  return strongest(reads.map((name) => follow(name, flow)))
}

function useOfPattern(pattern: Node, flow: Flow): Use {
  if (pattern.type !== 'ArrayPattern' || typeof flow.index !== 'number') return useOfNames(pattern, flow)
  const rest = pattern.elements.find((element) => element?.type === 'RestElement')
  return useOfNames(flow.index < pattern.elements.length ? pattern.elements[flow.index] : rest, flow)
}

function useOfReturn(fn: Fn, flow: Flow): Use {
  const returned = { ...flow, awaited: false }
  const host = callTaking(fn) ?? callOf(fn)
  if (host) {
    const callers = flow.callers[0] === host ? flow.callers.slice(1) : flow.callers
    const method = calleeName(host) ?? ''
    if (method === 'forEach') return 'unused'
    if (method === 'map' || method === 'flatMap') return follow(host, { ...returned, callers, index: 'any' })
    if (method === 'then' || callOf(fn)) return follow(host, { ...returned, callers })
  }
  if (['queryFn', 'beforeLoad'].includes(functionName(fn) ?? '')) return 'used'
  const asLoaderData = loaderDataUse(flow.tree, fn)
  if (asLoaderData) return asLoaderData
  const [caller, ...callers] = flow.callers
  if (caller) return follow(caller, { ...returned, callers, index: isJoin(caller) ? 'any' : flow.index })

  // The stack was cut short, but the calls of a private helper are all in its file.
  const holder = fn.id ? fn : wrapped(fn).parent
  const binding = holder && 'id' in holder && holder.id ? bindingOf(holder.id) : undefined
  const calls = binding && !escapes(binding) ? binding.references.map(callOf) : []
  const uses = new Set(calls.map((call) => (call ? follow(call, { ...returned, callers: [] }) : 'unknown')))
  return uses.size === 1 ? [...uses][0]! : 'unknown'
}

function useByMethod(call: Call, flow: Flow): Use {
  const [handler, onFailure] = call.arguments
  const method = calleeName(call)
  if (method === 'finally' || (method === 'catch' && swallows(flow.tree, handler))) return follow(call, flow)
  const ignoresResult = method === 'then' && isFunction(handler) && handler.params.length === 0
  return ignoresResult && (!onFailure || swallows(flow.tree, onFailure)) ? 'unused' : 'used'
}

function follow(value: Node, before: Flow): Use {
  const node = wrapped(value)
  const parent = node.parent!
  if (before.seen.has(node)) return 'unused'
  const flow = { ...before, seen: new Set(before.seen).add(node) }
  const method = methodCallOn(node)
  if (method) return useByMethod(method, flow)
  switch (parent.type) {
    case 'ExpressionStatement':
      return 'unused'
    case 'UnaryExpression':
      return parent.operator === 'void' ? 'unused' : 'used'
    case 'AwaitExpression':
      return failureIsActedOn(flow.tree, parent) ? 'used' : follow(parent, { ...flow, awaited: true })
    case 'SequenceExpression':
      return parent.expressions.at(-1) === node ? follow(parent, flow) : 'unused'
    case 'ConditionalExpression':
      return parent.test === node ? 'used' : follow(parent, flow)
    case 'LogicalExpression':
      return parent.left === node ? 'used' : follow(parent, flow)
    case 'SpreadElement':
      return parent.parent?.type === 'ArrayExpression' ? follow(parent.parent, { ...flow, index: 'any' }) : 'used'
    case 'ArrayExpression': {
      const shifts = parent.elements.some((element) => element?.type === 'SpreadElement')
      return follow(parent, { ...flow, index: shifts ? 'any' : (parent.elements as Node[]).indexOf(node) })
    }
    case 'CallExpression': {
      if (isJoin(parent)) return follow(parent, flow)
      const call: Call = parent
      if (relayedBy(flow.tree, call) === node) return follow(call, flow)
      const list = calleeName(call) === 'push' && !flow.awaited ? receiverOf(call) : undefined
      return list && bindingOf(unwrap(list))?.isParameter === false
        ? useOfNames(list, { ...flow, index: 'any' })
        : 'used'
    }
    case 'VariableDeclarator':
      return useOfPattern(parent.id, flow)
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return useOfReturn(functionAround(node)!, flow)
    default:
      return 'used'
  }
}

/** Whether the result of the first call is used. The others are its callers. */
export function resultUse(tree: SourceTree, [call, ...callers]: (Node | undefined)[]): Use {
  if (!call) return 'unknown'
  if (RESULTLESS_METHODS.has(calleeName(call))) return 'unused'
  return follow(call, { tree, callers, awaited: false, seen: new Set() })
}
