// Which query a hook or a prefetch is about, as far as its text tells.
import {
  calleeName,
  callsIn,
  descendants,
  functionAround,
  isFunction,
  nameOf,
  returnedBy,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from './ast.ts'
import { looksLikePrefetch } from './calls.ts'
import { jsTokens } from './lazy.ts'
import { bindingOf, freeNames } from './scope.ts'
import { textOf } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

/** Of the entries of some options, those that say which query it is: the last key, or else each spread, which has no name. */
export function pickKeyEntries<Entry extends { name?: string }>(entries: Entry[]): Entry[] {
  const key = entries.findLast(({ name }) => name === 'queryKey')
  return key ? [key] : entries.filter(({ name }) => name === undefined)
}

/** Code without what a formatter may change. Two keys are the same if this is. */
export function squash(code: string): string {
  const tokens = [...jsTokens()(code)]
    .filter(({ type }) => !type.endsWith('Comment') && type !== 'WhiteSpace' && type !== 'LineTerminatorSequence')
    .map(({ type, value }) => (type === 'StringLiteral' ? `'${value.slice(1, -1)}'` : value))
  return tokens.filter((token, index) => token !== ',' || !['}', ']', ')'].includes(tokens[index + 1]!)).join('')
}

/** The key in some options, or else each call or name that may hold it. */
function candidatesIn(options: Node | null | undefined): Node[] {
  const node = options && unwrap(options)
  if (!node) return []
  if (isFunction(node)) return candidatesIn(returnedBy(node)[0])
  if (node.type !== 'ObjectExpression') return [node]
  const entries = node.properties.map((entry) =>
    entry.type === 'Property' ? { name: nameOf(entry) ?? '', value: entry.value } : { value: entry.argument },
  )
  return pickKeyEntries(entries).flatMap(({ value }) => candidatesIn(value))
}

export function identityIn(options: Node | null | undefined): Node | undefined {
  return candidatesIn(options)[0]
}

/** The position of the parameter that a name stands for, through any constants. */
function parameterBehind(name: Node, fn: Node | undefined, depth = 4): number {
  const binding = bindingOf(unwrap(name))
  if (!binding || binding.writes.length > 0 || !isFunction(fn) || depth === 0) return -1
  const { declaration, id } = binding
  if (binding.isParameter) return (fn.params as Node[]).indexOf(id)
  const isAlias = declaration.type === 'VariableDeclarator' && declaration.id === id
  return isAlias && declaration.init ? parameterBehind(declaration.init, fn, depth - 1) : -1
}

/** The call that names the query, and the part of it that does. A wrapper that is handed its options names none. */
export function namingCall([call, ...callers]: Node[], position = 0): { call: Node; identity: Node } | undefined {
  const candidates = call?.type === 'CallExpression' ? candidatesIn(call.arguments[position]) : []
  if (!call || candidates.length === 0) return undefined
  // A query that the wrapper makes itself comes first, since what it is handed may be no more than extra options.
  const handed = candidates.some(({ type }) => type === 'CallExpression' || type === 'ArrayExpression')
    ? undefined
    : candidates.map((name) => parameterBehind(name, functionAround(call))).find((index) => index >= 0)
  return (handed !== undefined && namingCall(callers, handed)) || { call, identity: candidates[0]! }
}

/** What two queries of one kind have in common, whatever their arguments. */
function kindOf(identity: Node): string | undefined {
  if (identity.type === 'ArrayExpression') return stringValue(identity.elements[0])
  return textOf(identity.type === 'CallExpression' ? identity.callee : identity)
}

export function isConstant(identity: Node): boolean {
  return freeNames(identity).every((name) => (bindingOf(name)?.scope.type ?? 'Program') === 'Program')
}

/** Gives nothing where either has arguments that only a run can tell. */
export function isSameQuery(one: Node, other: Node): boolean | undefined {
  return isConstant(one) && isConstant(other) ? squash(textOf(one)) === squash(textOf(other)) : undefined
}

function callsMentioning(tree: SourceTree, kind: string | undefined): Call[] {
  return (kind ? tree.mentioning(kind) : []).flatMap(({ program }) => callsIn(program))
}

/** The prefetches in the files that hold this text. */
export function prefetchesIn(tree: SourceTree, text: string | undefined): Call[] {
  return callsMentioning(tree, text).filter(looksLikePrefetch)
}

/** The app's prefetches of this kind of query. */
export function prefetchesLike(tree: SourceTree, identity: Node): Call[] {
  const kind = kindOf(identity)
  return prefetchesIn(tree, kind).filter((call) => {
    const fetched = identityIn(call.arguments[0])
    return fetched && kindOf(fetched) === kind
  })
}

function isHookName(name = ''): boolean {
  return name.startsWith('use') || ['createQuery', 'createInfiniteQuery', 'createQueries'].includes(name)
}

/** Whether any hook of the app is given this kind of query, alone or in a list. */
export function isReadByHook(tree: SourceTree, identity: Node): boolean {
  const kind = kindOf(identity)
  return callsMentioning(tree, kind)
    .filter((call) => isHookName(calleeName(call)))
    .flatMap((hook) => hook.arguments.flatMap((argument) => descendants(argument)))
    .some((node) => node.type === identity.type && kindOf(node) === kind)
}
