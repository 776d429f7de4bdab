// Which query a hook or a prefetch is about, as far as its text tells.
import { jsTokens } from '../lazy.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { getBinding, getFreeNames } from '../scopes/bindings.ts'
import {
  getCalleeName,
  getCalls,
  getDescendants,
  getEnclosingFunction,
  getName,
  getReceiver,
  getReturnValues,
  getStringValue,
  isFunction,
  unwrap,
  type Call,
  type Node,
} from '../syntax/ast.ts'
import { getText } from '../syntax/source-file.ts'
import { looksLikePrefetch } from './calls.ts'

/** Of the entries of some options, those that say which query it is: the last key, or else each spread, which has no name. */
export function pickKeyEntries<Entry extends { name?: string }>(entries: Entry[]): Entry[] {
  const key = entries.findLast(({ name }) => name === 'queryKey')
  return key ? [key] : entries.filter(({ name }) => name === undefined)
}

/** Code without what a formatter may change. Two keys are the same if this is. */
export function normalizeCode(code: string): string {
  const tokens = [...jsTokens()(code)]
    .filter(({ type }) => !type.endsWith('Comment') && type !== 'WhiteSpace' && type !== 'LineTerminatorSequence')
    .map(({ type, value }) => (type === 'StringLiteral' ? `'${value.slice(1, -1)}'` : value))
  return tokens.filter((token, index) => token !== ',' || !['}', ']', ')'].includes(tokens[index + 1]!)).join('')
}

/** The key in some options, or else each call or name that may hold it. */
function listIdentities(options: Node | null | undefined): Node[] {
  const node = options && unwrap(options)
  if (!node) return []
  if (isFunction(node)) return listIdentities(getReturnValues(node)[0])
  if (node.type !== 'ObjectExpression') return [node]
  const entries = node.properties.map((entry) =>
    entry.type === 'Property' ? { name: getName(entry) ?? '', value: entry.value } : { value: entry.argument },
  )
  return pickKeyEntries(entries).flatMap(({ value }) => listIdentities(value))
}

export function getQueryIdentity(options: Node | null | undefined): Node | undefined {
  return listIdentities(options)[0]
}

/** The position of the parameter that a name stands for, through any constants. */
function findParameterIndex(name: Node, fn: Node | undefined, depth = 4): number {
  const binding = getBinding(unwrap(name))
  if (!binding || binding.writes.length > 0 || !isFunction(fn) || depth === 0) return -1
  const { declaration, id } = binding
  if (binding.isParameter) return (fn.params as Node[]).indexOf(id)
  const isAlias = declaration.type === 'VariableDeclarator' && declaration.id === id
  return isAlias && declaration.init ? findParameterIndex(declaration.init, fn, depth - 1) : -1
}

/** The call that names the query, and the part of it that does. A wrapper that is handed its options names none. */
export function findIdentifyingCall(
  [call, ...callers]: Node[],
  position = 0,
): { call: Node; identity: Node } | undefined {
  const candidates = call?.type === 'CallExpression' ? listIdentities(call.arguments[position]) : []
  if (!call || candidates.length === 0) return undefined
  // A query that the wrapper makes itself comes first, since what it is handed may be no more than extra options.
  const handed = candidates.some(({ type }) => type === 'CallExpression' || type === 'ArrayExpression')
    ? undefined
    : candidates.map((name) => findParameterIndex(name, getEnclosingFunction(call))).find((index) => index >= 0)
  return (handed !== undefined && findIdentifyingCall(callers, handed)) || { call, identity: candidates[0]! }
}

/** What two queries of one kind have in common, whatever their arguments. */
function getQueryFamily(identity: Node): string | undefined {
  if (identity.type === 'ArrayExpression') return getStringValue(identity.elements[0])
  return getText(identity.type === 'CallExpression' ? identity.callee : identity)
}

export function isConstant(identity: Node): boolean {
  return getFreeNames(identity).every((name) => (getBinding(name)?.scope.type ?? 'Program') === 'Program')
}

/** Gives nothing where either has arguments that only a run can tell. */
export function isSameQuery(one: Node, other: Node): boolean | undefined {
  return isConstant(one) && isConstant(other)
    ? normalizeCode(getText(one)) === normalizeCode(getText(other))
    : undefined
}

function findCallsMentioning(tree: SourceTree, kind: string | undefined): Call[] {
  return (kind ? tree.mentioning(kind) : []).flatMap(({ program }) => getCalls(program))
}

/** The prefetches in the files that hold this text. */
function findPrefetchesMentioning(tree: SourceTree, text: string | undefined): Call[] {
  return findCallsMentioning(tree, text).filter(looksLikePrefetch)
}

/** The app's prefetches of this kind of query. */
export function findSimilarPrefetches(tree: SourceTree, identity: Node): Call[] {
  const kind = getQueryFamily(identity)
  return findPrefetchesMentioning(tree, kind).filter((call) => {
    const fetched = getQueryIdentity(call.arguments[0])
    return fetched && getQueryFamily(fetched) === kind
  })
}

function isHookName(name = ''): boolean {
  return name.startsWith('use') || ['createQuery', 'createInfiniteQuery', 'createQueries'].includes(name)
}

/** What a call of tRPC's names, as `api.post.list.prefetch(…)` and `trpc.post.list.queryOptions(…)` do. */
export interface Procedure {
  /** It has many names, and a router's context may hold it. */
  proxy: Node
  path: string[]
}

const PROCEDURE_METHOD = /^((infiniteQ|q)uery(Options|Key)|(pre)?fetch(Infinite)?|ensureData|use\w*Query)$/

export function getProcedure(call: Node | undefined): Procedure | undefined {
  let proxy = call?.type === 'CallExpression' && PROCEDURE_METHOD.test(getCalleeName(call) ?? '') && getReceiver(call)
  const path: string[] = []
  for (; proxy && proxy.type === 'MemberExpression' && getText(proxy.object) !== 'context'; proxy = proxy.object) {
    const name = getName(proxy)
    if (name === undefined) return undefined
    path.unshift(name)
  }
  return proxy && path.length > 0 ? { proxy, path } : undefined
}

function listParts(node: Node): (Node | null)[] {
  return node.type === 'CallExpression' ? node.arguments : node.type === 'ArrayExpression' ? node.elements : []
}

const getLeadingText = (node: Node): string | undefined =>
  node.type === 'TemplateLiteral' ? node.quasis[0]!.value.raw : getStringValue(node)

/** Whether two keys, or the arguments of two calls, spell other texts in one place. */
function differInLiterals(one: Node, other: Node): boolean {
  const [a, b] = [one, other].map(getLeadingText)
  if (a !== undefined && b !== undefined)
    return [one, other].every(({ type }) => type === 'Literal') ? a !== b : !a.startsWith(b) && !b.startsWith(a)
  const theirs = listParts(other)
  return listParts(one).some((part, index) => part && theirs[index] && differInLiterals(part, theirs[index]))
}

/** The app's hooks that may be given the query of this prefetch, alone or in a list. */
export function findHooksReading(tree: SourceTree, prefetch: Call, identity: Node | undefined): Call[] {
  const procedure = (getProcedure(identity) ?? getProcedure(prefetch))?.path
  const kind = procedure?.at(-1) ?? (identity && getQueryFamily(identity))
  const mayBeSame = (node: Node): boolean =>
    procedure
      ? getProcedure(node)?.path.join('.') === procedure.join('.')
      : node.type === identity!.type && getQueryFamily(node) === kind && !differInLiterals(node, identity!)
  return findCallsMentioning(tree, kind).filter(
    (call) =>
      isHookName(getCalleeName(call)) &&
      [call, ...call.arguments.flatMap((argument) => getDescendants(argument))].some(mayBeSame),
  )
}
