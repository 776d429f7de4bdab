import { relative } from 'pathe'
import type { SourceTree } from '../analysis/modules/source-tree.ts'
import { findChoosingCall } from '../analysis/queries/helpers.ts'
import { getQueryIdentity } from '../analysis/queries/identity.ts'
import {
  getAncestors,
  getFunctionName,
  getName,
  getProperty,
  getReturnValues,
  isFunction,
  unwrap,
  type Node,
} from '../analysis/syntax/ast.ts'
import { getFile } from '../analysis/syntax/source-file.ts'
import { quote } from './quote.ts'

/** The part of a hook's or a prefetch's options that says which query it is. */
export function quoteOptions(call: Node): string {
  const first = call.type === 'CallExpression' ? call.arguments[0] : undefined
  const options = isFunction(first) ? (getReturnValues(first)[0] ?? first) : first
  const isLibraryCall =
    call.type === 'CallExpression' && (call.callee.type === 'Identifier' || !getName(call.callee)?.startsWith('use'))
  if (!options || !isLibraryCall) return quote(call)
  return quote(getProperty(options, 'queries')?.value ?? getQueryIdentity(options) ?? unwrap(options))
}

/** Who reads what. Where a wrapper is handed its options, the call that hands them over says it. */
export function describeRead(tree: SourceTree, calls: Node[]): { call: Node; options: string } {
  const { index, options } = findChoosingCall(tree, calls)
  const call = calls[index]!
  return { call, options: index === 0 ? quoteOptions(call) : quote(getQueryIdentity(options) ?? call) }
}

export function nameFile(tree: SourceTree, node: Node): string {
  return `\`${relative(tree.root, getFile(node).path)}\``
}

/** The named function around a node, as in "`<Reviews>`" or "`loader`". */
export function nameOwner(node: Node): string | undefined {
  const name = getAncestors(node).filter(isFunction).map(getFunctionName).find(Boolean)
  return name && (name[0] === name[0]!.toUpperCase() ? `\`<${name}>\`` : `\`${name}\``)
}

/** As in "`loader` in `src/routes/post.tsx`". */
export function namePlace(tree: SourceTree, node: Node): string {
  return [nameOwner(node), nameFile(tree, node)].filter(Boolean).join(' in ')
}
