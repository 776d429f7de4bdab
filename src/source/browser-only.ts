// An app can show that it keeps a query out of the HTML on purpose: it prefetches it, but only in the browser.
import {
  ancestors,
  calleeName,
  contains,
  functionName,
  isFunction,
  nameOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from './ast.ts'
import { definitionOf } from './definitions.ts'
import { resultUse } from './result-use.ts'
import { identityIn, isConstant, namingCall, prefetchesLike } from './identity.ts'
import { fileOf, textOf } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

type Side = 'server' | 'browser'

const FLAGS: Record<string, Side> = {
  SSR: 'server',
  isServer: 'server',
  isSSR: 'server',
  browser: 'browser',
  isBrowser: 'browser',
  isClient: 'browser',
}
const LOADERS = ['loader', 'beforeLoad', 'clientLoader', 'load']

function other(side: Side | undefined): Side | undefined {
  return side && (side === 'server' ? 'browser' : 'server')
}

/** The side on which the code must be, if a test came out this way. */
function sideWhen(tree: SourceTree, test: Node, outcome: boolean): Side | undefined {
  const written = unwrap(test)
  const flag = FLAGS[nameOf(written) ?? calleeName(written) ?? '']
  if (flag) return outcome ? flag : other(flag)
  const node = definitionOf(tree, test)
  if (node.type === 'UnaryExpression' && node.operator === '!') return sideWhen(tree, node.argument, !outcome)
  if (node.type === 'LogicalExpression' && node.operator === (outcome ? '&&' : '||'))
    return sideWhen(tree, node.left, outcome) ?? sideWhen(tree, node.right, outcome)
  const code = textOf(node)
  let side: Side | undefined =
    code === 'import.meta.client' ? 'browser' : code === 'import.meta.server' ? 'server' : FLAGS[nameOf(node) ?? '']
  if (node.type === 'BinaryExpression' && ['typeof window', 'typeof document'].includes(textOf(node.left)))
    side = node.operator.startsWith('!') === (stringValue(node.right) === 'undefined') ? 'browser' : 'server'
  return outcome ? side : other(side)
}

function runsOnlyInBrowser(tree: SourceTree, call: Node): boolean {
  return ancestors(call).some((node) => {
    if (isFunction(node)) return functionName(node) === 'clientLoader'
    if (node.type === 'IfStatement' || node.type === 'ConditionalExpression')
      return sideWhen(tree, node.test, contains(node.consequent, call)) === 'browser'
    if (node.type === 'LogicalExpression') return sideWhen(tree, node.left, node.operator === '&&') === 'browser'
    return (
      node.type === 'BlockStatement' &&
      node.body.some((before) => {
        if (before.type !== 'IfStatement' || before.end > call.start) return false
        const last = before.consequent.type === 'BlockStatement' ? before.consequent.body.at(-1) : before.consequent
        return last?.type === 'ReturnStatement' && sideWhen(tree, before.test, false) === 'browser'
      })
    )
  })
}

/**
 * A constant query counts wherever the app prefetches it. One with arguments counts only in a loader in one of
 * `paths`, since elsewhere the browser is warming the cache for another page.
 */
export function isLeftToBrowser(tree: SourceTree, hook: Node[], paths: readonly string[]): boolean {
  const read = namingCall(hook)?.identity
  if (!read) return false
  const nearby = [fileOf(read), ...paths.map((path) => tree.file(path))]
  const isSameQuery = (call: Call): boolean => {
    const fetched = identityIn(call.arguments[0])!
    if (isConstant(read) && isConstant(fetched))
      return textOf(read).replaceAll(/[\s,]/g, '') === textOf(fetched).replaceAll(/[\s,]/g, '')
    return (
      nearby.includes(fileOf(call)) &&
      ancestors(call).some((node) => isFunction(node) && LOADERS.includes(functionName(node) ?? ''))
    )
  }
  const calls = prefetchesLike(tree, read).filter(isSameQuery)
  const inBrowser = calls.filter((call) => runsOnlyInBrowser(tree, call))
  // What this page's own loaders say outweighs another page's. Otherwise a call on the server means it for the HTML.
  const isOwn = (call: Call): boolean => nearby.includes(fileOf(call))
  const deciding = inBrowser.some(isOwn) ? calls.filter(isOwn) : calls
  const isForHtml = (call: Call): boolean => !inBrowser.includes(call) && resultUse(tree, [call]) !== 'used'
  return inBrowser.length > 0 && !deciding.some(isForHtml)
}
