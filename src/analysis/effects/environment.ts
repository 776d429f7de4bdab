// Which side code runs on.
import type { Side } from '../../core/facts/collector.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { resolveDefinition } from '../scopes/definitions.ts'
import {
  getAncestors,
  getCalleeName,
  getFunctionName,
  getName,
  getStringValue,
  isFunction,
  unwrap,
  type Node,
} from '../syntax/ast.ts'
import { getConditions } from '../syntax/conditions.ts'
import { getText } from '../syntax/source-file.ts'

const FLAGS: Record<string, Side> = {
  SSR: 'server',
  isServer: 'server',
  isSSR: 'server',
  browser: 'browser',
  isBrowser: 'browser',
  isClient: 'browser',
}

function getOtherSide(side: Side | undefined): Side | undefined {
  return side && (side === 'server' ? 'browser' : 'server')
}

/** The side on which the code must be, if a test came out this way. */
function getImpliedSide(tree: SourceTree, test: Node, outcome: boolean): Side | undefined {
  const written = unwrap(test)
  const flag = FLAGS[getName(written) ?? getCalleeName(written) ?? '']
  if (flag) return outcome ? flag : getOtherSide(flag)
  const node = resolveDefinition(tree, test)
  if (node.type === 'UnaryExpression' && node.operator === '!') return getImpliedSide(tree, node.argument, !outcome)
  if (node.type === 'LogicalExpression' && node.operator === (outcome ? '&&' : '||'))
    return getImpliedSide(tree, node.left, outcome) ?? getImpliedSide(tree, node.right, outcome)
  const code = getText(node)
  let side: Side | undefined =
    code === 'import.meta.client' ? 'browser' : code === 'import.meta.server' ? 'server' : FLAGS[getName(node) ?? '']
  if (node.type === 'BinaryExpression' && ['typeof window', 'typeof document'].includes(getText(node.left)))
    side = node.operator.startsWith('!') === (getStringValue(node.right) === 'undefined') ? 'browser' : 'server'
  return outcome ? side : getOtherSide(side)
}

export function runsOnlyInBrowser(tree: SourceTree, node: Node): boolean {
  const functions = getAncestors(node).filter(isFunction)
  return (
    functions.some((fn) => getFunctionName(fn) === 'clientLoader') ||
    [node, ...functions]
      .flatMap(getConditions)
      .some(({ test, isCompared, holds }) => test && !isCompared && getImpliedSide(tree, test, holds) === 'browser')
  )
}
