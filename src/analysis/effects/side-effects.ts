// Whether code can throw or write. It looks into the app's own functions, and what else it does not know is `unknown`.
import { memoizePerTree, type SourceTree } from '../modules/source-tree.ts'
import { isPrefetchCall, RESULTLESS_METHODS } from '../queries/calls.ts'
import { getBinding, isMutated, MUTATING_METHODS } from '../scopes/bindings.ts'
import { getExternalName, resolveDefinition } from '../scopes/definitions.ts'
import { resolveFunction } from '../scopes/usages.ts'
import {
  contains,
  getCalleeName,
  getChildren,
  getOwnAncestors,
  getOwnNodes,
  getReceiver,
  getReturnValues,
  isFunction,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../syntax/ast.ts'

type Certainty = 'no' | 'unknown' | 'yes'

export interface Effects {
  /** On purpose, as a guard or a failed fetch does. Reading a property counts as safe. */
  throws: Certainty
  /** To anything that outlives the code, other than by fetching a query. */
  writes: Certainty
}

const NONE: Effects = { throws: 'no', writes: 'no' }
const UNKNOWN: Effects = { throws: 'unknown', writes: 'unknown' }

const toWordSet = (text: string): Set<string | undefined> => new Set(text.split(/\s+/))

/** Of the language, and of the libraries that we know. */
const PURE_FUNCTIONS =
  toWordSet(`String Number Boolean Array Date Map Set Error URL URLSearchParams Headers Math console parseInt
  parseFloat isNaN encodeURIComponent Object.keys Object.values Object.entries Object.fromEntries JSON.stringify JSON.parse
  Promise.all Promise.allSettled Promise.resolve QueryClient QueryCache MutationCache queryOptions infiniteQueryOptions
  dehydrate noop data json defer`)
/** Of strings, lists, maps, loggers and clients. At most they call the functions that they are given. */
const PURE_METHODS =
  toWordSet(`at concat endsWith entries every filter find findIndex flat flatMap forEach get getAll has
  includes indexOf join keys map padStart reduce replace replaceAll slice some split startsWith substring test toFixed
  toLowerCase toSorted toString toUpperCase trim values debug error info log warn getQueryData queryKey queryOptions
  infiniteQueryOptions`)
const PROMISE_METHODS = toWordSet('then catch finally')

function pickWorst(answers: Certainty[]): Certainty {
  return answers.includes('yes') ? 'yes' : answers.includes('unknown') ? 'unknown' : 'no'
}

function mergeEffects(all: Effects[]): Effects {
  return { throws: pickWorst(all.map(({ throws }) => throws)), writes: pickWorst(all.map(({ writes }) => writes)) }
}

function isPureFunction(tree: SourceTree, callee: Node): boolean {
  const name = getExternalName(tree, callee)
  return PURE_FUNCTIONS.has(name) || PURE_FUNCTIONS.has(name?.split('.')[0])
}

function isStateSetter(tree: SourceTree, callee: Node): boolean {
  const { declaration, id } = getBinding(callee) ?? {}
  const hook =
    declaration?.type === 'VariableDeclarator' &&
    declaration.id.type === 'ArrayPattern' &&
    declaration.id.elements[1] === id &&
    declaration.init
  return Boolean(hook && hook.type === 'CallExpression' && getExternalName(tree, hook.callee) === 'useState')
}

const getSummaries = memoizePerTree((): Map<Fn, Effects & { rejects: Certainty }> => new Map())

/** What a call of the function does at once, and whether its result may reject later. */
function summarizeFunction(tree: SourceTree, fn: Fn): Effects & { rejects: Certainty } {
  const known = getSummaries(tree, undefined)
  if (known.has(fn)) return known.get(fn)!
  known.set(fn, { ...NONE, rejects: 'no' })
  const { throws, writes } = mergeEffects(
    [...fn.params, fn.body].map((part) => (part ? getEffects(tree, part, fn) : UNKNOWN)),
  )
  const rejects = pickWorst(getReturnValues(fn).map((result) => canReject(tree, result)))
  const summary = fn.async ? { throws: NONE.throws, rejects: pickWorst([throws, rejects]) } : { throws, rejects }
  return known.set(fn, { ...summary, writes }).get(fn)!
}

/** The same for whatever function an expression stands for. */
function summarizeCallee(tree: SourceTree, callee: Node | undefined): Effects & { rejects: Certainty } {
  const fn = resolveFunction(tree, callee)
  if (fn) return summarizeFunction(tree, fn)
  if (callee && isStateSetter(tree, callee)) return { throws: 'no', rejects: 'no', writes: 'yes' }
  return !callee || isPureFunction(tree, callee) ? { ...NONE, rejects: 'no' } : { ...UNKNOWN, rejects: 'unknown' }
}

function canCallReject(tree: SourceTree, call: Call): Certainty {
  const [method, receiver, outside] = [getCalleeName(call), getReceiver(call), getExternalName(tree, call.callee)]
  const fails = (handler: Node): Certainty =>
    pickWorst([summarizeCallee(tree, handler).throws, summarizeCallee(tree, handler).rejects])
  if (isPrefetchCall(tree, call)) return RESULTLESS_METHODS.has(method) ? 'no' : 'yes'
  if (outside === 'Promise.all' || outside === 'Promise.resolve') return canReject(tree, call.arguments[0])
  if (receiver && PROMISE_METHODS.has(method)) {
    const isCaught = method === 'catch' ? call.arguments.length > 0 : call.arguments.length > 1
    return pickWorst([isCaught ? 'no' : canReject(tree, receiver), ...call.arguments.map(fails)])
  }
  const isMapped = receiver && (method === 'map' || method === 'flatMap')
  return summarizeCallee(tree, isMapped ? call.arguments[0] : call.callee).rejects
}

/** Whether to await this value, or the promises in this list, can throw. */
export function canReject(tree: SourceTree, value: Node | null | undefined): Certainty {
  const node = value && unwrap(value)
  const any = (...parts: (Node | null)[]): Certainty => pickWorst(parts.map((part) => canReject(tree, part)))
  switch (node?.type) {
    case 'CallExpression':
      return canCallReject(tree, node as Call)
    case 'ArrayExpression':
      return any(...node.elements)
    case 'SpreadElement':
      return any(node.argument)
    case 'ConditionalExpression':
      return any(node.consequent, node.alternate)
    case 'LogicalExpression':
      return node.operator === '&&' ? any(node.right) : any(node.left, node.right)
    case 'Identifier': {
      const [binding, definition] = [getBinding(node), resolveDefinition(tree, node)]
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
function getWriteEffects(target: Node, owner: Fn | undefined): Effects {
  const node = unwrap(target)
  if (node.type === 'MemberExpression') return getWriteEffects(node.object, owner)
  const binding = getBinding(node)
  return owner && binding && !binding.isParameter && contains(owner, binding.id) ? NONE : { ...NONE, writes: 'yes' }
}

/** To build a query's options is no guard, unless the source shows that it throws. */
function getOptionsEffects(tree: SourceTree, options: Node, owner: Fn | undefined): Effects {
  const node = unwrap(options)
  if (node.type === 'SpreadElement') return getOptionsEffects(tree, node.argument, owner)
  if (node.type === 'ObjectExpression')
    return mergeEffects(node.properties.map((part) => getOptionsEffects(tree, part, owner)))
  if (node.type !== 'CallExpression') return getEffects(tree, node, owner)
  const throws = summarizeCallee(tree, node.callee).throws === 'yes' ? 'yes' : 'no'
  return mergeEffects([{ ...NONE, throws }, ...getChildren(node).map((part) => getEffects(tree, part, owner))])
}

/** What the call itself does, apart from working out its callee and its arguments. */
export function getCallEffects(tree: SourceTree, call: Call, owner?: Fn): Effects {
  const [method, receiver] = [getCalleeName(call), getReceiver(call)]
  const isOwn = resolveFunction(tree, call.callee) !== undefined
  if (receiver && PROMISE_METHODS.has(method))
    return { ...mergeEffects(call.arguments.map((handler) => summarizeCallee(tree, handler))), throws: 'no' }
  if (!isOwn && receiver && MUTATING_METHODS.has(method)) return getWriteEffects(receiver, owner)
  if (isOwn || !(isPureFunction(tree, call.callee) || (receiver && PURE_METHODS.has(method))))
    return summarizeCallee(tree, call.callee)
  const callbacks = call.arguments.flatMap((given) => resolveFunction(tree, given) ?? [])
  return receiver && !method?.endsWith('Options')
    ? mergeEffects(callbacks.map((fn) => summarizeFunction(tree, fn)))
    : NONE
}

/** What happens when this code runs. A promise that it leaves unawaited is for `canReject`. */
export function getEffects(tree: SourceTree, node: Node, owner?: Fn): Effects {
  const visit = (part: Node | null): Effects => (part ? getEffects(tree, part, owner) : NONE)
  const withChildren = (own: Effects): Effects => mergeEffects([own, ...getChildren(node).map(visit)])
  if (isFunction(node)) return NONE
  switch (node.type) {
    case 'ThrowStatement':
      return withChildren({ ...NONE, throws: 'yes' })
    case 'AwaitExpression':
      return withChildren({ ...NONE, throws: canReject(tree, node.argument) })
    case 'TryStatement':
      return mergeEffects([
        { ...visit(node.block), ...(node.handler && { throws: 'no' }) },
        visit(node.handler),
        visit(node.finalizer),
      ])
    case 'AssignmentExpression':
      return withChildren(getWriteEffects(node.left, owner))
    case 'UpdateExpression':
      return withChildren(getWriteEffects(node.argument, owner))
    case 'UnaryExpression':
      return withChildren(node.operator === 'delete' ? getWriteEffects(node.argument, owner) : NONE)
    case 'CallExpression':
      if (!isPrefetchCall(tree, node)) return withChildren(getCallEffects(tree, node, owner))
      return mergeEffects([
        visit(node.callee),
        ...node.arguments.map((options) => getOptionsEffects(tree, options, owner)),
      ])
    case 'NewExpression':
      return withChildren(isPureFunction(tree, node.callee) ? NONE : UNKNOWN)
    case 'ForOfStatement':
      return withChildren(node.await ? UNKNOWN : NONE)
    case 'TaggedTemplateExpression':
    case 'YieldExpression':
      return withChildren(UNKNOWN)
    default:
      return withChildren(NONE)
  }
}

/** Whether it is known to neither throw nor write. */
export function isPure(tree: SourceTree, node: Node): boolean {
  const { throws, writes } = getEffects(tree, node)
  return throws === 'no' && writes === 'no'
}

/** Whether a `.catch()` with this handler does no more than swallow the error. */
export function swallowsError(tree: SourceTree, handler: Node | undefined): boolean {
  const { throws, writes } = summarizeCallee(tree, handler)
  return handler !== undefined && throws === 'no' && writes === 'no'
}

/** Whether a `try` around this `await` acts on a failure, as with a redirect or a fallback. */
export function isFailureHandled(tree: SourceTree, awaited: Node): boolean {
  return getOwnAncestors(awaited).some(
    (node) =>
      node.type === 'TryStatement' &&
      node.handler !== null &&
      contains(node.block, awaited) &&
      (!isPure(tree, node.handler) || getOwnNodes(node.handler).some(({ type }) => type === 'ReturnStatement')),
  )
}
