// Which side code runs on, and whether it needs the browser.
import type { Side } from '../../core/facts/collector.ts'
import { memoizePerTree, type SourceTree } from '../modules/source-tree.ts'
import { isPrefetchCall } from '../queries/calls.ts'
import { getBinding, isGlobal } from '../scopes/bindings.ts'
import { getExternalName, getImport, resolveBinding, resolveDefinition } from '../scopes/definitions.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import { resolveFunction } from '../scopes/usages.ts'
import {
  contains,
  getAncestors,
  getCallByCallee,
  getCalleeName,
  getCalls,
  getEnclosingFunction,
  getFunctionName,
  getName,
  getProperty,
  getPropertyPath,
  getStringValue,
  isFunction,
  unwrap,
  type Node,
} from '../syntax/ast.ts'
import { getConditions } from '../syntax/conditions.ts'
import { getFile, getText } from '../syntax/source-file.ts'

export const BROWSER_GLOBALS = new Set<string | undefined>(
  'window document location history navigator screen matchMedia localStorage sessionStorage indexedDB'.split(' '),
)
const FLAGS: Record<string, Side> = {
  SSR: 'server',
  isServer: 'server',
  isSSR: 'server',
  browser: 'browser',
  isBrowser: 'browser',
  isClient: 'browser',
}
const CREDENTIAL = /token|auth|session(?!Storage)|jwt|cookie|credential|user|tenant/i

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
      .some(({ test, is, holds }) => test && !is && getImpliedSide(tree, test, holds) === 'browser')
  )
}

/** How a text may begin. A parameter is followed to the calls among `code`. */
function listStringPrefixes(tree: SourceTree, text: Node | undefined, code: Node[], depth = 6): string[] {
  const node = text && depth > 0 ? resolveDefinition(tree, text) : undefined
  const listPrefixes = (part: Node | undefined): string[] => listStringPrefixes(tree, part, code, depth - 1)
  const joined = (head: Node | undefined, tail: () => string[]): string[] =>
    listPrefixes(head).flatMap((one) => one || tail())
  if (node?.type === 'TemplateLiteral') {
    const [first = '', second = ''] = node.quasis.map(({ value }) => value.raw)
    return first || node.expressions.length === 0 ? [first] : joined(node.expressions[0], () => [second])
  }
  if (node?.type === 'BinaryExpression') return joined(node.left, () => listPrefixes(node.right))
  if (node?.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].filter((branch) => !runsOnlyInBrowser(tree, branch)).flatMap(listPrefixes)
  const { declaration: fn, id } = (node && getBinding(node)) ?? {}
  if (!isFunction(fn)) return [getStringValue(node) ?? []].flat()
  return code.flatMap((call) =>
    call.type === 'CallExpression' && resolveFunction(tree, call.callee) === fn
      ? listPrefixes(call.arguments[(fn.params as Node[]).indexOf(id!)])
      : [],
  )
}

function getRequestUrl(tree: SourceTree, node: Node): Node | undefined {
  if (node.type === 'Property')
    return /^(baseURL|baseUrl|prefixUrl)$/.test(getName(node) ?? '') ? node.value : undefined
  if (node.type !== 'CallExpression') return undefined
  const name = getExternalName(tree, node.callee) ?? ''
  if (/^http\w*Link$/.test(name)) return getProperty(node.arguments[0], 'url')?.value
  return /^((window|globalThis)\.)?(fetch|ofetch|axios|ky)(\.(get|post))?$/.test(name) ? node.arguments[0] : undefined
}

/** What this node takes from the browser, as the object of "uses". */
function describeBrowserDependency(tree: SourceTree, node: Node, code: Node[]): string | undefined {
  const url = getRequestUrl(tree, node)
  if (url && listStringPrefixes(tree, url, code).some((start) => /^\.*\/(?!\/)/.test(start))) return 'a relative URL'
  if (getCalleeName(node) === 'random') return `\`${getText(node)}\``
  if (getCalleeName(node) === 'getState') return `the store in \`${getText(node)}\``
  if (node.type !== 'Identifier' || (node.parent?.type === 'UnaryExpression' && node.parent.operator === 'typeof'))
    return undefined
  const path = node.parent?.type === 'MemberExpression' && node.parent.object === node ? node.parent : node
  if (isGlobal(node)) {
    // A branch that only tells the page something, or asks for its origin, takes nothing that a server would miss.
    const whole = getPropertyPath(node, getFile(node).program)
    const isWritten = whole.parent?.type === 'AssignmentExpression' && whole.parent.left === whole
    const isOptional = (isWritten || /location\.(origin|host)$/.test(getText(whole))) && runsOnlyInBrowser(tree, node)
    const isNeeded =
      BROWSER_GLOBALS.has(node.name) || (node.name === 'globalThis' && BROWSER_GLOBALS.has(getName(path)))
    return isNeeded && !isOptional ? `\`${node.name.endsWith('Storage') ? node.name : getText(path)}\`` : undefined
  }
  const specifier = getImport(getBinding(node))?.specifier ?? ''
  if (/\.client(\.\w+)?$|cookie|^firebase\/auth/.test(specifier)) return `\`${node.name}\``
  const binding = resolveBinding(tree, node)
  const isSetElsewhere = binding?.scope.type === 'Program' && binding.writes.some((write) => !code.includes(write))
  return isSetElsewhere ? `the variable \`${node.name}\`` : undefined
}

/** What the app's own loaders already run on the server when they prefetch. */
const getServerCode = memoizePerTree((tree): Set<Node> => {
  const isInServerLoader = (call: Node): boolean =>
    getAncestors(call).some(
      (node) => isFunction(node) && ['loader', 'beforeLoad'].includes(getFunctionName(node) ?? ''),
    ) &&
    !getAncestors(call).some((node) => getProperty(node, 'ssr')) &&
    !runsOnlyInBrowser(tree, call)
  const prefetches = tree
    .mentioning('oad')
    .filter(({ text }) => /\.\w*[qQ]uery\w*\(/.test(text))
    .flatMap(({ program }) => getCalls(program))
    .filter((call) => isPrefetchCall(tree, call) && isInServerLoader(call))
  return new Set(
    getReachableCode(
      tree,
      prefetches.flatMap((call) => call.arguments),
    ),
  )
})

/**
 * The first thing that this code uses and a server lacks. Where the app's loaders already run that very code, its
 * authors have allowed for the server, unless it says who the visitor is.
 */
export function findBrowserDependency(tree: SourceTree, roots: Node[]): string | undefined {
  // What a component declares, and what its hooks give, has been traced to these roots.
  const code = getReachableCode(
    tree,
    roots,
    (definition) =>
      !getEnclosingFunction(definition) && !/^use[A-Z]/.test(('id' in definition && getName(definition.id)) || ''),
  )
  for (const node of code) {
    const need = describeBrowserDependency(tree, node, code)
    if (!need) continue
    const use = getCallByCallee(node.parent!) ?? (node.parent?.parent && getCallByCallee(node.parent.parent)) ?? node
    const given = use.type === 'CallExpression' && contains(use, node) ? use.arguments : []
    const wording = [need, ...given.map((part) => getText(resolveDefinition(tree, part)))].join()
    // A CSRF token is for writes, and says nothing of who the visitor is.
    const reader = getAncestors(node).findLast(isFunction)
    const isCredential = CREDENTIAL.test(wording) && !/[cx]srf/i.test(`${wording}${reader && getFunctionName(reader)}`)
    if (isCredential || !getServerCode(tree, undefined).has(node)) return need
  }
  return undefined
}
