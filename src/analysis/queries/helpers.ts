// A helper passes its caller's options on, so the caller is what chose the query.
import type { SourceTree } from '../modules/source-tree.ts'
import { getBinding, type Binding } from '../scopes/bindings.ts'
import { getExternalName, resolveDefinition } from '../scopes/definitions.ts'
import { findUsages, resolveFunction } from '../scopes/usages.ts'
import {
  contains,
  getCallByCallee,
  getCalleeName,
  getFunctionName,
  getName,
  getProperty,
  getReceiver,
  getReturnValues,
  isFunction,
  unwrap,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { getFile, getText } from '../syntax/source-file.ts'
import { pickKeyEntries } from './identity.ts'

const MAX_HOPS = 12
const MAX_UNSEEN_HELPERS = 4

/** Where a function is handed a value: in which parameter, and under which of its fields. */
interface Handover {
  fn: Fn
  index: number
  field?: string
}

export interface ChoosingCall {
  /** Its place among the calls. Those before it are in helpers. */
  index: number
  /** What it hands to them, where that can be told. */
  options?: Node
  /** It is in a helper too, whose caller the stack does not show. */
  handover?: Handover
}

/** Options stand for their own key. */
function takeField(from: Handover | undefined, name: string | undefined): Handover | undefined {
  return from && name !== 'queryKey' ? { ...from, field: from.field ?? name } : from
}

function findParameter({ declaration: fn, id }: Binding): Handover | undefined {
  if (!isFunction(fn)) return undefined
  const index = (fn.params as Node[]).findIndex((parameter) => contains(parameter, id))
  const holder = id.parent?.type === 'AssignmentPattern' ? id.parent.parent : id.parent
  return takeField({ fn, index }, holder?.type === 'Property' ? getName(holder) : undefined)
}

function traceName(tree: SourceTree, name: Node, hops: number): Handover | undefined {
  const binding = getBinding(name)
  if (!binding || binding.writes.some((write) => write !== binding.id)) return undefined
  if (binding.isParameter) return findParameter(binding)
  const { declaration, id } = binding
  if (declaration.type !== 'VariableDeclarator') return undefined
  const loop = declaration.parent?.parent
  const from = traceHandover(tree, declaration.init ?? (loop?.type === 'ForOfStatement' ? loop.right : null), hops)
  return declaration.init && id.parent?.type === 'Property' ? takeField(from, getName(id.parent)) : from
}

function mayHoldKey(tree: SourceTree, part: Node, hops = MAX_HOPS): boolean {
  const node = resolveDefinition(tree, part)
  const maker = node.type === 'CallExpression' && hops > 0 && resolveFunction(tree, node.callee)
  if (maker) return getReturnValues(maker).some((value) => value && mayHoldKey(tree, value, hops - 1))
  if (node.type === 'ObjectExpression')
    return node.properties.some((entry) => entry.type !== 'Property' || getName(entry) === 'queryKey')
  return part.type === 'CallExpression'
}

/** Follows the part of some options that holds their key, and gives nothing if the function makes that itself. */
export function traceHandover(tree: SourceTree, value: Node | null | undefined, hops = MAX_HOPS): Handover | undefined {
  const node = value && hops > 0 ? unwrap(value) : undefined
  const trace = (inner: Node | null | undefined): Handover | undefined => traceHandover(tree, inner, hops - 1)
  if (isFunction(node)) return trace(getReturnValues(node)[0])
  switch (node?.type) {
    case 'Identifier':
      return traceName(tree, node, hops - 1)
    case 'SpreadElement':
      return trace(node.argument)
    case 'MemberExpression':
      return takeField(trace(node.object), getName(node))
    case 'ObjectExpression': {
      const entries = node.properties.map((entry) =>
        entry.type === 'Property' ? { name: getName(entry) ?? '', value: entry.value } : { value: entry.argument },
      )
      const parts = pickKeyEntries(entries).map((entry) => unwrap(entry.value))
      // Beside a query that the function makes itself, what it is handed is no more than extra options.
      if (parts.some((part) => !trace(part) && mayHoldKey(tree, part))) return undefined
      return parts.length > 0 ? parts.map(trace).find(Boolean) : trace(getProperty(node, 'queries')?.value)
    }
    case 'CallExpression': {
      if (/^(infiniteQ|q)ueryOptions$/.test(getExternalName(tree, node.callee) ?? '')) return trace(node.arguments[0])
      const maker = resolveFunction(tree, node.callee)
      if (!maker) return getBinding(node.callee)?.isParameter ? trace(node.callee) : undefined
      const inner = trace(maker)
      return inner?.fn === maker && !inner.field ? trace(node.arguments[inner.index]) : undefined
    }
    default:
      return undefined
  }
}

/** `calls` are a call of the library, and then its callers. */
export function findChoosingCall(tree: SourceTree, calls: Node[]): ChoosingCall {
  const [first] = calls
  let chosen: ChoosingCall = { index: 0 }
  let value: Node | undefined = first?.type === 'CallExpression' ? first.arguments[0] : undefined
  for (let index = 0; value;) {
    const handover = traceHandover(tree, value)
    if (!handover) break
    const { fn, field } = handover
    index = calls.findIndex((call, at) => at > index && !contains(fn, call))
    const call = calls[index]
    if (call?.type !== 'CallExpression') return { ...chosen, handover }
    // In `list.map(callback)`, it is the list that hands the value over.
    const isCallback = call.arguments.some((argument) => resolveFunction(tree, argument) === fn)
    // After an `await`, a stack goes on at whoever waits, which need not be the caller.
    const isCaller =
      !fn.async ||
      isCallback ||
      resolveFunction(tree, call.callee) === fn ||
      getCalleeName(call) === getFunctionName(fn)
    if (!isCaller) return { ...chosen, handover }
    const given = call.arguments[handover.index] ?? call.arguments.findLast(({ type }) => type === 'SpreadElement')
    const inField = field && (getProperty(given, field)?.value ?? (given && traceHandover(tree, given) && given))
    value = isCallback ? getReceiver(call) : field ? inField || undefined : given
    if (
      !value ||
      (unwrap(value).type === 'ObjectExpression' && !getProperty(value, 'queries') && !mayHoldKey(tree, value))
    )
      break
    if (!contains(call, fn)) chosen = { index, options: isCallback ? undefined : value }
  }
  return chosen
}

/** The calls of a helper, and of the helpers around it, each with the options that it chose. */
function listHelperCalls(
  tree: SourceTree,
  { fn, index, field }: Handover,
  hops = MAX_UNSEEN_HELPERS,
): { call: Node; options: Node }[] {
  return (hops > 0 ? findUsages(tree, fn) : []).flatMap((usage) => {
    const call = getCallByCallee(usage)
    const options = field ? getProperty(call?.arguments[index], field)?.value : call?.arguments[index]
    const outer = traceHandover(tree, options)
    if (!call || !options || outer?.fn === fn) return []
    return outer ? listHelperCalls(tree, outer, hops - 1) : { call, options }
  })
}

/** Where the stack ends in a helper, finds the one call of it in the route whose options spell the most of the key's `words`. */
export function findUnseenCaller(
  tree: SourceTree,
  calls: Node[],
  words: readonly string[],
  paths: readonly string[],
): Node | undefined {
  const { handover } = findChoosingCall(tree, calls)
  if (!handover) return undefined
  const files = [...calls.map(getFile), ...paths.map((path) => tree.file(path))]
  const scored = listHelperCalls(tree, handover)
    .filter(({ call }) => paths.length === 0 || files.includes(getFile(call)))
    .map(({ call, options }) => {
      const given = resolveDefinition(tree, options)
      const maker = given.type === 'CallExpression' ? resolveFunction(tree, given.callee) : undefined
      const spelled = new Set([options, given, maker ?? given].flatMap((node) => getText(node).match(/[\w-]+/g) ?? []))
      return { call, score: words.filter((word) => spelled.has(word)).length }
    })
    .sort((a, b) => b.score - a.score)
  return scored[0] && scored[0].score > (scored[1]?.score ?? 0) ? scored[0].call : undefined
}
