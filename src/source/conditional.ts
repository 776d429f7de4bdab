// An app can show that a query is not for every visitor: it prefetches it, but only when some test holds.
import { contains, ownAncestors, type Node } from './ast.ts'
import { namingCall, prefetchesLike } from './identity.ts'
import type { SourceTree } from './source-tree.ts'

function isConditional(call: Node): boolean {
  return ownAncestors(call).some((node) => {
    if (node.type === 'LogicalExpression') return contains(node.right, call)
    return (node.type === 'IfStatement' || node.type === 'ConditionalExpression') && !contains(node.test, call)
  })
}

/** `hook` is the hook's call, and then its callers. */
export function isPrefetchedOnCondition(tree: SourceTree, hook: Node[]): boolean {
  const read = namingCall(hook)?.identity
  return read !== undefined && prefetchesLike(tree, read).some(isConditional)
}
