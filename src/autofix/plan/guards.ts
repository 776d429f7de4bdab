// What in a loader may turn a visitor away, and where its work ends.
import { canReject, getCallEffects, getEffects } from '../../analysis/effects/side-effects.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { isNewClient, isPromiseAll } from '../../analysis/queries/calls.ts'
import { isDehydration, readPrefetch } from '../../analysis/queries/prefetches.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { getExternalName, resolveBinding } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import {
  getCallByArgument,
  getCalleeName,
  getChildren,
  getName,
  getOwnNodes,
  isFunction,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'

/** These have Next.js render a route for each request, and refuse no one. */
export const READS_REQUEST = /^(cookies|headers|connection)$/

export function mayReject(tree: SourceTree, promise: Node | null): boolean {
  const node = promise && unwrap(promise)
  if (!node) return false
  if (isPromiseAll(node) && getCalleeName(node) === 'all') return mayReject(tree, node.arguments[0]!)
  if (node.type === 'ArrayExpression') return node.elements.some((element) => mayReject(tree, element))
  if (node.type === 'LogicalExpression' && node.operator === '&&') return mayReject(tree, node.right)
  const prefetch = readPrefetch(tree, node)
  if (prefetch) return !prefetch.isQuiet
  const owner = node.type === 'MemberExpression' ? node.object : node
  if (getBinding(owner)?.isParameter && /^(params|searchParams)$/.test(getName(node) ?? '')) return false
  const readsRequest = 'callee' in node && READS_REQUEST.test(getExternalName(tree, node.callee) ?? '')
  return !readsRequest && canReject(tree, node) !== 'no'
}

function mayThrow(tree: SourceTree, call: Call): boolean {
  const { throws } = getCallEffects(tree, call)
  const options = call.parent?.type === 'SpreadElement' ? call.parent.parent! : call
  const host = getCallByArgument(options)
  if (throws === 'no' || readPrefetch(tree, call)) return false
  if (throws === 'yes') return true
  const makesClient =
    call.arguments.length === 0 && getReachableCode(tree, [call]).some((node) => isNewClient(tree, node))
  const makesOptions = host && readPrefetch(tree, host)?.options === options
  return !makesClient && !makesOptions && !READS_REQUEST.test(getExternalName(tree, call.callee) ?? '')
}

/** The outermost parts of some code that may throw or redirect. Of markup, only what it waits for counts. */
export function listGuards(tree: SourceTree, node: Node, isMarkup = false): Node[] {
  if (isFunction(node)) return []
  if (
    node.type === 'ReturnStatement' &&
    node.argument &&
    unwrap(node.argument).type === 'CallExpression' &&
    mayReject(tree, node.argument)
  )
    return [node.argument]
  if (node.type === 'TryStatement' && getEffects(tree, node).throws === 'no') return []
  if (node.type === 'ThrowStatement' || (node.type === 'AwaitExpression' && mayReject(tree, node.argument)))
    return [node]
  if (node.type === 'CallExpression' && !isMarkup && mayThrow(tree, node)) return [node]
  return getChildren(node).flatMap((child) => listGuards(tree, child, isMarkup || node.type.startsWith('JSX')))
}

export function findGuard(tree: SourceTree, { body }: Fn): Node | undefined {
  return (
    (body && (body.type === 'CallExpression' && mayReject(tree, body) ? body : listGuards(tree, body)[0])) || undefined
  )
}

/** A loader's body, or the `try` block in which that ends with its result. */
export function findLastBlock(body: Node): Node {
  const last = body.type === 'BlockStatement' ? body.body.at(-1) : undefined
  return last?.type === 'TryStatement' && last.block.body.at(-1)?.type === 'ReturnStatement' ? last.block : body
}

/** What a package calls a component, even one that its function makes, as tRPC does `HydrateClient` and `api.Provider`. */
export function getPackageName(tree: SourceTree, tag: Node): string {
  const binding = resolveBinding(tree, tag)
  const key = tag.type === 'JSXMemberExpression' ? tag.property : !binding?.isParameter && binding?.id.parent
  return getExternalName(tree, tag) ?? getName(key || undefined) ?? ''
}

/** Where a loader's work ends: at the statement that takes its state, or else at its last `return`. */
export function findEnd(tree: SourceTree, loader: Fn): Node | undefined {
  const block = findLastBlock(loader.body!)
  if (block.type !== 'BlockStatement') return block
  const statements: Node[] = block.body
  return (
    statements.findLast((one) => getOwnNodes(one).some((node) => isDehydration(tree, node))) ??
    statements.slice(-1).find(({ type }) => type === 'ReturnStatement')
  )
}
