import type { SourceTree } from '../modules/source-tree.ts'
import { getExternalName } from '../scopes/definitions.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import type { Node } from '../syntax/ast.ts'
import { getFile } from '../syntax/source-file.ts'
import { findChoosingCall } from './helpers.ts'

const MEMOIZER = /cache|memo/i

export const isUseCache = (node: Node): boolean =>
  'directive' in node && Boolean(node.directive?.startsWith('use cache'))

/** Whether a call's query function may answer from memory. Code that cannot be read may. */
export function mayBeCached(tree: SourceTree, calls: Node[]): boolean {
  const call = calls[findChoosingCall(tree, calls).index]
  if (call?.type !== 'CallExpression') return true
  const code = getReachableCode(tree, call.arguments)
  const isMemoized = (node: Node): boolean =>
    node.type === 'CallExpression' && MEMOIZER.test(getExternalName(tree, node.callee) ?? '')
  const files = new Set(code.map(getFile))
  return [...code, ...[...files].flatMap(({ program }) => program.body)].some(isUseCache) || code.some(isMemoized)
}
