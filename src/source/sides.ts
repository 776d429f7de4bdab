// Which side code runs on, and whether it needs the browser.
import {
  ancestors,
  calleeName,
  callOf,
  callsIn,
  contains,
  functionAround,
  functionName,
  isFunction,
  nameOf,
  propertyOf,
  stringValue,
  unwrap,
  withProperties,
  type Node,
} from './ast.ts'
import { isPrefetchCall } from './calls.ts'
import { conditionsAround } from './conditions.ts'
import { bindingBehind, definitionOf, importOf, outsideName } from './definitions.ts'
import { reachOf } from './reach.ts'
import { bindingOf, isGlobal } from './scope.ts'
import { fileOf, textOf } from './source-file.ts'
import { perTree, type SourceTree } from './source-tree.ts'
import { functionBehind } from './usages.ts'

export type Side = 'server' | 'browser'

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

export function runsOnlyInBrowser(tree: SourceTree, node: Node): boolean {
  const functions = ancestors(node).filter(isFunction)
  return (
    functions.some((fn) => functionName(fn) === 'clientLoader') ||
    [node, ...functions]
      .flatMap(conditionsAround)
      .some(({ test, is, holds }) => test && !is && sideWhen(tree, test, holds) === 'browser')
  )
}

/** How a text may begin. A parameter is followed to the calls among `code`. */
function beginningsOf(tree: SourceTree, text: Node | undefined, code: Node[], depth = 6): string[] {
  const node = text && depth > 0 ? definitionOf(tree, text) : undefined
  const of = (part: Node | undefined): string[] => beginningsOf(tree, part, code, depth - 1)
  const joined = (head: Node | undefined, tail: () => string[]): string[] => of(head).flatMap((one) => one || tail())
  if (node?.type === 'TemplateLiteral') {
    const [first = '', second = ''] = node.quasis.map(({ value }) => value.raw)
    return first || node.expressions.length === 0 ? [first] : joined(node.expressions[0], () => [second])
  }
  if (node?.type === 'BinaryExpression') return joined(node.left, () => of(node.right))
  if (node?.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].filter((branch) => !runsOnlyInBrowser(tree, branch)).flatMap(of)
  const { declaration: fn, id } = (node && bindingOf(node)) ?? {}
  if (!isFunction(fn)) return [stringValue(node) ?? []].flat()
  return code.flatMap((call) =>
    call.type === 'CallExpression' && functionBehind(tree, call.callee) === fn
      ? of(call.arguments[(fn.params as Node[]).indexOf(id!)])
      : [],
  )
}

function urlIn(tree: SourceTree, node: Node): Node | undefined {
  if (node.type === 'Property') return /^(baseURL|baseUrl|prefixUrl)$/.test(nameOf(node) ?? '') ? node.value : undefined
  if (node.type !== 'CallExpression') return undefined
  const name = outsideName(tree, node.callee) ?? ''
  if (/^http\w*Link$/.test(name)) return propertyOf(node.arguments[0], 'url')?.value
  return /^((window|globalThis)\.)?(fetch|ofetch|axios|ky)(\.(get|post))?$/.test(name) ? node.arguments[0] : undefined
}

/** What this node takes from the browser, as the object of "uses". */
function needOf(tree: SourceTree, node: Node, code: Node[]): string | undefined {
  const url = urlIn(tree, node)
  if (url && beginningsOf(tree, url, code).some((start) => /^\.*\/(?!\/)/.test(start))) return 'a relative URL'
  if (calleeName(node) === 'random') return `\`${textOf(node)}\``
  if (calleeName(node) === 'getState') return `the store in \`${textOf(node)}\``
  if (node.type !== 'Identifier' || (node.parent?.type === 'UnaryExpression' && node.parent.operator === 'typeof'))
    return undefined
  const path = node.parent?.type === 'MemberExpression' && node.parent.object === node ? node.parent : node
  if (isGlobal(node)) {
    // A branch that only tells the page something, or asks for its origin, takes nothing that a server would miss.
    const whole = withProperties(node, fileOf(node).program)
    const isWritten = whole.parent?.type === 'AssignmentExpression' && whole.parent.left === whole
    const isHarmless = (isWritten || /location\.(origin|host)$/.test(textOf(whole))) && runsOnlyInBrowser(tree, node)
    const isNeeded = BROWSER_GLOBALS.has(node.name) || (node.name === 'globalThis' && BROWSER_GLOBALS.has(nameOf(path)))
    return isNeeded && !isHarmless ? `\`${node.name.endsWith('Storage') ? node.name : textOf(path)}\`` : undefined
  }
  const specifier = importOf(bindingOf(node))?.specifier ?? ''
  if (/\.client(\.\w+)?$|cookie|^firebase\/auth/.test(specifier)) return `\`${node.name}\``
  const binding = bindingBehind(tree, node)
  const isSetElsewhere = binding?.scope.type === 'Program' && binding.writes.some((write) => !code.includes(write))
  return isSetElsewhere ? `the variable \`${node.name}\`` : undefined
}

/** What the app's own loaders already run on the server when they prefetch. */
const codeOnServer = perTree((tree): Set<Node> => {
  const isInServerLoader = (call: Node): boolean =>
    ancestors(call).some((node) => isFunction(node) && ['loader', 'beforeLoad'].includes(functionName(node) ?? '')) &&
    !ancestors(call).some((node) => propertyOf(node, 'ssr')) &&
    !runsOnlyInBrowser(tree, call)
  const prefetches = tree
    .mentioning('oad')
    .filter(({ text }) => /\.\w*[qQ]uery\w*\(/.test(text))
    .flatMap(({ program }) => callsIn(program))
    .filter((call) => isPrefetchCall(tree, call) && isInServerLoader(call))
  return new Set(
    reachOf(
      tree,
      prefetches.flatMap((call) => call.arguments),
    ),
  )
})

/**
 * The first thing that this code uses and a server lacks. Where the app's loaders already run that very code, its
 * authors have allowed for the server, unless it says who the visitor is.
 */
export function browserNeedOf(tree: SourceTree, roots: Node[]): string | undefined {
  // What a component declares, and what its hooks give, has been traced to these roots.
  const code = reachOf(
    tree,
    roots,
    (definition) =>
      !functionAround(definition) && !/^use[A-Z]/.test(('id' in definition && nameOf(definition.id)) || ''),
  )
  for (const node of code) {
    const need = needOf(tree, node, code)
    if (!need) continue
    const use = callOf(node.parent!) ?? (node.parent?.parent && callOf(node.parent.parent)) ?? node
    const given = use.type === 'CallExpression' && contains(use, node) ? use.arguments : []
    const wording = [need, ...given.map((part) => textOf(definitionOf(tree, part)))].join()
    // A CSRF token is for writes, and says nothing of who the visitor is.
    const reader = ancestors(node).findLast(isFunction)
    const isCredential = CREDENTIAL.test(wording) && !/[cx]srf/i.test(`${wording}${reader && functionName(reader)}`)
    if (isCredential || !codeOnServer(tree, undefined).has(node)) return need
  }
  return undefined
}
