// Whether code can throw or write. It looks into the app's own functions, and what else it does not know is `unknown`.
import {
  calleeName,
  childrenOf,
  contains,
  isFunction,
  ownAncestors,
  ownNodes,
  receiverOf,
  returnedBy,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from './ast.ts'
import { isPrefetchCall, RESULTLESS_METHODS } from './calls.ts'
import { definitionOf, outsideName } from './definitions.ts'
import { bindingOf, isMutated, MUTATING_METHODS } from './scope.ts'
import { textOf } from './source-file.ts'
import { perTree, type SourceTree } from './source-tree.ts'
import { functionBehind } from './usages.ts'

export type Answer = 'no' | 'unknown' | 'yes'

export interface Effects {
  /** On purpose, as a guard or a failed fetch does. Reading a property counts as safe. */
  throws: Answer
  /** To anything that outlives the code, other than by fetching a query. */
  writes: Answer
}

const NONE: Effects = { throws: 'no', writes: 'no' }
const UNKNOWN: Effects = { throws: 'unknown', writes: 'unknown' }

const words = (text: string): Set<string | undefined> => new Set(text.split(/\s+/))

/** Of the language, and of the libraries that we know. */
const HARMLESS = words(`String Number Boolean Array Date Map Set Error URL URLSearchParams Headers Math console parseInt
  parseFloat isNaN encodeURIComponent Object.keys Object.values Object.entries Object.fromEntries JSON.stringify JSON.parse
  Promise.all Promise.allSettled Promise.resolve QueryClient QueryCache MutationCache queryOptions infiniteQueryOptions
  dehydrate noop data json defer`)
/** Of strings, lists, maps, loggers and clients. At most they call the functions that they are given. */
const HARMLESS_METHODS =
  words(`at concat endsWith entries every filter find findIndex flat flatMap forEach get getAll has
  includes indexOf join keys map padStart reduce replace replaceAll slice some split startsWith substring test toFixed
  toLowerCase toSorted toString toUpperCase trim values debug error info log warn getQueryData queryKey queryOptions
  infiniteQueryOptions`)
const PROMISE_METHODS = words('then catch finally')

function worst(answers: Answer[]): Answer {
  return answers.includes('yes') ? 'yes' : answers.includes('unknown') ? 'unknown' : 'no'
}

function sum(all: Effects[]): Effects {
  return { throws: worst(all.map(({ throws }) => throws)), writes: worst(all.map(({ writes }) => writes)) }
}

function isHarmless(tree: SourceTree, callee: Node): boolean {
  const name = outsideName(tree, callee)
  return HARMLESS.has(name) || HARMLESS.has(name?.split('.')[0])
}

function isStateSetter(tree: SourceTree, callee: Node): boolean {
  const { declaration, id } = bindingOf(callee) ?? {}
  const hook =
    declaration?.type === 'VariableDeclarator' &&
    declaration.id.type === 'ArrayPattern' &&
    declaration.id.elements[1] === id &&
    declaration.init
  return Boolean(hook && hook.type === 'CallExpression' && outsideName(tree, hook.callee) === 'useState')
}

const summaries = perTree((): Map<Fn, Effects & { rejects: Answer }> => new Map())

/** What a call of the function does at once, and whether its result may reject later. */
function summaryOf(tree: SourceTree, fn: Fn): Effects & { rejects: Answer } {
  const known = summaries(tree, undefined)
  if (known.has(fn)) return known.get(fn)!
  known.set(fn, { ...NONE, rejects: 'no' })
  const { throws, writes } = sum([...fn.params, fn.body].map((part) => (part ? effectsOf(tree, part, fn) : UNKNOWN)))
  const rejects = worst(returnedBy(fn).map((result) => canReject(tree, result)))
  const summary = fn.async ? { throws: NONE.throws, rejects: worst([throws, rejects]) } : { throws, rejects }
  return known.set(fn, { ...summary, writes }).get(fn)!
}

/** The same for whatever function an expression stands for. */
function calling(tree: SourceTree, callee: Node | undefined): Effects & { rejects: Answer } {
  const fn = functionBehind(tree, callee)
  if (fn) return summaryOf(tree, fn)
  if (callee && isStateSetter(tree, callee)) return { throws: 'no', rejects: 'no', writes: 'yes' }
  return !callee || isHarmless(tree, callee) ? { ...NONE, rejects: 'no' } : { ...UNKNOWN, rejects: 'unknown' }
}

function rejectionOfCall(tree: SourceTree, call: Call): Answer {
  const [method, receiver, outside] = [calleeName(call), receiverOf(call), outsideName(tree, call.callee)]
  const fails = (handler: Node): Answer => worst([calling(tree, handler).throws, calling(tree, handler).rejects])
  if (isPrefetchCall(tree, call)) return RESULTLESS_METHODS.has(method) ? 'no' : 'yes'
  if (outside === 'Promise.all' || outside === 'Promise.resolve') return canReject(tree, call.arguments[0])
  if (receiver && PROMISE_METHODS.has(method)) {
    const isCaught = method === 'catch' ? call.arguments.length > 0 : call.arguments.length > 1
    return worst([isCaught ? 'no' : canReject(tree, receiver), ...call.arguments.map(fails)])
  }
  const isMapped = receiver && (method === 'map' || method === 'flatMap')
  return calling(tree, isMapped ? call.arguments[0] : call.callee).rejects
}

/** Whether to await this value, or the promises in this list, can throw. */
export function canReject(tree: SourceTree, value: Node | null | undefined): Answer {
  const node = value && unwrap(value)
  const any = (...parts: (Node | null)[]): Answer => worst(parts.map((part) => canReject(tree, part)))
  switch (node?.type) {
    case 'CallExpression':
      return rejectionOfCall(tree, node as Call)
    case 'ArrayExpression':
      return any(...node.elements)
    case 'SpreadElement':
      return any(node.argument)
    case 'ConditionalExpression':
      return any(node.consequent, node.alternate)
    case 'LogicalExpression':
      return node.operator === '&&' ? any(node.right) : any(node.left, node.right)
    case 'Identifier': {
      const [binding, definition] = [bindingOf(node), definitionOf(tree, node)]
      if (node.name === 'undefined') return 'no'
      return !binding || isMutated(binding) || contains(definition, node) ? 'unknown' : any(definition)
    }
    case 'MemberExpression':
    case 'NewExpression':
    case 'SequenceExpression':
    case 'ImportExpression':
      return 'unknown'
    default:
      return 'no'
  }
}

/** A function's own variables are its to change. */
function writing(target: Node, owner: Fn | undefined): Effects {
  const node = unwrap(target)
  if (node.type === 'MemberExpression') return writing(node.object, owner)
  const binding = bindingOf(node)
  return owner && binding && !binding.isParameter && contains(owner, binding.id) ? NONE : { ...NONE, writes: 'yes' }
}

/** To build a query's options is no guard, unless the source shows that it throws. */
function effectsOfOptions(tree: SourceTree, options: Node, owner: Fn | undefined): Effects {
  const node = unwrap(options)
  if (node.type === 'SpreadElement') return effectsOfOptions(tree, node.argument, owner)
  if (node.type === 'ObjectExpression') return sum(node.properties.map((part) => effectsOfOptions(tree, part, owner)))
  if (node.type !== 'CallExpression') return effectsOf(tree, node, owner)
  const throws = calling(tree, node.callee).throws === 'yes' ? 'yes' : 'no'
  return sum([{ ...NONE, throws }, ...childrenOf(node).map((part) => effectsOf(tree, part, owner))])
}

/** What the call itself does, apart from working out its callee and its arguments. */
export function effectsOfCall(tree: SourceTree, call: Call, owner?: Fn): Effects {
  const [method, receiver] = [calleeName(call), receiverOf(call)]
  const isOwn = functionBehind(tree, call.callee) !== undefined
  if (receiver && PROMISE_METHODS.has(method))
    return { ...sum(call.arguments.map((handler) => calling(tree, handler))), throws: 'no' }
  if (!isOwn && receiver && MUTATING_METHODS.has(method)) return writing(receiver, owner)
  if (isOwn || !(isHarmless(tree, call.callee) || (receiver && HARMLESS_METHODS.has(method))))
    return calling(tree, call.callee)
  const callbacks = call.arguments.flatMap((given) => functionBehind(tree, given) ?? [])
  return receiver && !method?.endsWith('Options') ? sum(callbacks.map((fn) => summaryOf(tree, fn))) : NONE
}

/** React's idiom for a hook that lacks its provider. It tells of a broken app, and turns no visitor away. */
function isMissingProvider(thrown: Node): boolean {
  return (
    thrown.type === 'NewExpression' && /provider|(with)?in(side)? (an? |the )?<|used (with)?in/i.test(textOf(thrown))
  )
}

/** What happens when this code runs. A promise that it leaves unawaited is for `canReject`. */
export function effectsOf(tree: SourceTree, node: Node, owner?: Fn): Effects {
  const of = (part: Node | null): Effects => (part ? effectsOf(tree, part, owner) : NONE)
  const and = (own: Effects): Effects => sum([own, ...childrenOf(node).map(of)])
  if (isFunction(node)) return NONE
  switch (node.type) {
    case 'ThrowStatement':
      return isMissingProvider(node.argument) ? NONE : and({ ...NONE, throws: 'yes' })
    case 'AwaitExpression':
      return and({ ...NONE, throws: canReject(tree, node.argument) })
    case 'TryStatement':
      return sum([{ ...of(node.block), ...(node.handler && { throws: 'no' }) }, of(node.handler), of(node.finalizer)])
    case 'AssignmentExpression':
      return and(writing(node.left, owner))
    case 'UpdateExpression':
      return and(writing(node.argument, owner))
    case 'UnaryExpression':
      return and(node.operator === 'delete' ? writing(node.argument, owner) : NONE)
    case 'CallExpression':
      if (!isPrefetchCall(tree, node)) return and(effectsOfCall(tree, node, owner))
      return sum([of(node.callee), ...node.arguments.map((options) => effectsOfOptions(tree, options, owner))])
    case 'NewExpression':
      return and(isHarmless(tree, node.callee) ? NONE : UNKNOWN)
    case 'ForOfStatement':
      return and(node.await ? UNKNOWN : NONE)
    case 'TaggedTemplateExpression':
    case 'YieldExpression':
      return and(UNKNOWN)
    default:
      return and(NONE)
  }
}

/** Whether it is known to neither throw nor write. */
export function isPure(tree: SourceTree, node: Node): boolean {
  const { throws, writes } = effectsOf(tree, node)
  return throws === 'no' && writes === 'no'
}

/** Whether a `.catch()` with this handler does no more than swallow the error. */
export function swallows(tree: SourceTree, handler: Node | undefined): boolean {
  const { throws, writes } = calling(tree, handler)
  return handler !== undefined && throws === 'no' && writes === 'no'
}

/** Whether a `try` around this `await` acts on a failure, as with a redirect or a fallback. */
export function failureIsActedOn(tree: SourceTree, awaited: Node): boolean {
  return ownAncestors(awaited).some(
    (node) =>
      node.type === 'TryStatement' &&
      node.handler !== null &&
      contains(node.block, awaited) &&
      (!isPure(tree, node.handler) || ownNodes(node.handler).some(({ type }) => type === 'ReturnStatement')),
  )
}
