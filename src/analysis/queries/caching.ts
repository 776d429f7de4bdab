import type { SourceTree } from '../modules/source-tree.ts'
import { getExternalName } from '../scopes/definitions.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import { getCalleeName, type Node } from '../syntax/ast.ts'
import { getFile } from '../syntax/source-file.ts'
import { findChoosingCall } from './helpers.ts'

const MEMOIZER = /cache|memo/i

const isUseCache = (node: Node): boolean => 'directive' in node && Boolean(node.directive?.startsWith('use cache'))

function getQueryCode(tree: SourceTree, calls: Node[]): Node[] | undefined {
  const call = calls[findChoosingCall(tree, calls).index]
  return call?.type === 'CallExpression' ? getReachableCode(tree, call.arguments) : undefined
}

/** Whether a call's query function may write other queries. Code that cannot be read may. */
export function mayFillCache(tree: SourceTree, calls: Node[]): boolean {
  return getQueryCode(tree, calls)?.some((node) => getCalleeName(node)?.startsWith('setQuer')) ?? true
}

/** Whether a call's query function may answer from memory. Code that cannot be read may. */
export function mayBeCached(tree: SourceTree, calls: Node[]): boolean {
  const code = getQueryCode(tree, calls)
  if (!code) return true
  const isMemoized = (node: Node): boolean =>
    node.type === 'CallExpression' && MEMOIZER.test(getExternalName(tree, node.callee) ?? '')
  const files = new Set(code.map(getFile))
  return [...code, ...[...files].flatMap(({ program }) => program.body)].some(isUseCache) || code.some(isMemoized)
}
