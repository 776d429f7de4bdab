// A query's options and key, as far as the source shows them.
import type { QueryKey } from '../../core/events.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getProcedure, pickKeyEntries } from '../../analysis/queries/identity.ts'
import { getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getName } from '../../analysis/syntax/ast.ts'
import { identifyValue } from './print.ts'
import { getConstant, member, trace, traceArguments, traceResult, uncast } from './trace.ts'
import { unknown, type Scope, type Value } from './value.ts'

/** One option, or without a name a whole set that is spread. */
export interface Entry {
  name?: string
  value: Value
}

/** What is known of one part of a key: all of its text, or how that starts. */
type KeyPart = { text: string; isWhole: boolean } | undefined

/** The options that a fetch heeds. The rest are an observer's, and a type error in a prefetch. */
const FETCH_OPTIONS =
  /^(query(Key|Fn|Hash|KeyHashFn)|initialPageParam|getNextPageParam|maxPages|(stale|gc|cache)Time|networkMode|persister|meta)$/
const MAX_DEPTH = 5

export const isFetchOption = ({ name }: Entry): boolean => name === undefined || FETCH_OPTIONS.test(name)

/** The options as they are written at the call. */
export function listEntries(options: Value): Entry[] {
  const value = uncast(options)
  if (value.kind === 'absent') return []
  if (value.kind !== 'code') return [{ value }]
  const { node, scope } = value
  if (
    node.type === 'CallExpression' &&
    /^(infiniteQ|q)ueryOptions$/.test(getExternalName(scope.tree, node.callee) ?? '')
  )
    return listEntries(traceArguments(node, scope)(0))
  if (node.type !== 'ObjectExpression') return [{ value }]
  return node.properties.flatMap((entry): Entry[] => {
    if (entry.type === 'SpreadElement') return listEntries(trace(entry.argument, scope))
    const name = getName(entry)
    return name ? [{ name, value: trace(entry.value, scope) }] : [{ value: unknown('has a computed key', 'options') }]
  })
}

/** What one of the app's functions or constants holds. */
export function expand(value: Value, scope: Scope): Value | undefined {
  if (value.kind === 'code' && value.node.type === 'CallExpression') {
    const maker = resolveFunction(scope.tree, value.node.callee)
    return maker && traceResult(maker, traceArguments(value.node, value.scope), value.scope)
  }
  if (value.kind === 'member') {
    const owner = value.name === 'queryKey' ? findOption(value.object, 'queryKey', scope) : undefined
    const object = !owner && expand(uncast(value.object), scope)
    return object ? member(object, value.name) : owner
  }
  if (value.kind !== 'name' || value.binding.scope.type !== 'Program')
    return value.kind === 'name' ? value.value : undefined
  const definition = resolveDefinition(scope.tree, value.binding.id)
  return definition.type === 'Identifier' ? undefined : trace(definition, scope)
}

/** The same, with those of the app's functions and constants. What still has no name could not be read. */
export function listOptions(options: Value, scope: Scope, depth = MAX_DEPTH): Entry[] {
  return listEntries(options).flatMap((entry) => {
    const contents = entry.name === undefined && depth > 0 && expand(entry.value, scope)
    return contents ? listOptions(contents, scope, depth - 1) : entry
  })
}

export function findOption(options: Value, name: string, scope: Scope): Value | undefined {
  return listOptions(options, scope).findLast((entry) => entry.name === name)?.value
}

/** The same text for two sets of options with the same key. */
export function identifyQuery(tree: SourceTree, options: Value): string {
  return pickKeyEntries(listEntries(options))
    .map(({ value }) => identifyValue(tree, value))
    .join()
}

function describePart(part: Value): KeyPart {
  const [value, constant] = [uncast(part), getConstant(part)]
  if (constant) return { text: String(constant.value), isWhole: true }
  const isTemplate = value.kind === 'code' && value.node.type === 'TemplateLiteral' && value.node
  return isTemplate
    ? { text: isTemplate.quasis[0]!.value.cooked ?? '', isWhole: isTemplate.expressions.length === 0 }
    : undefined
}

function readKey(key: Value, scope: Scope, depth = MAX_DEPTH): { parts: KeyPart[]; isWhole: boolean } {
  const value = uncast(key)
  if (value.kind !== 'code' || value.node.type !== 'ArrayExpression') {
    const [procedure, inner] = [value.kind === 'code' && getProcedure(value.node), depth > 0 && expand(value, scope)]
    return inner
      ? readKey(inner, scope, depth - 1)
      : { parts: procedure ? [{ text: procedure.path.join('.'), isWhole: true }] : [], isWhole: false }
  }
  const parts: KeyPart[] = []
  for (const element of value.node.elements) {
    const spread = element?.type === 'SpreadElement' && readKey(trace(element.argument, value.scope), scope, depth - 1)
    parts.push(...(spread ? spread.parts : [element ? describePart(trace(element, value.scope)) : undefined]))
    if (spread && !spread.isWhole) return { parts, isWhole: false }
  }
  return { parts, isWhole: true }
}

/** The leading parts of a key, or of the key of some options, as far as they have a fixed place. */
export function describeKey(keyOrOptions: Value, scope: Scope): KeyPart[] {
  const options = listOptions(keyOrOptions, scope)
  return readKey((options.findLast(({ name }) => name === 'queryKey') ?? options[0])?.value ?? keyOrOptions, scope)
    .parts
}

export function describeSeenKey(key: QueryKey): KeyPart[] {
  return key.map((part, index) => {
    if (index === 0 && Array.isArray(part)) return { text: part.join('.'), isWhole: true }
    return typeof part === 'object' || /\[redacted\]|…/.test(String(part))
      ? undefined
      : { text: String(part), isWhole: true }
  })
}

/** False only where the source shows that the keys differ, and neither is the start of the other. */
export function mayMatch(one: KeyPart[], other: KeyPart[]): boolean {
  const covers = (a: NonNullable<KeyPart>, b: NonNullable<KeyPart>): boolean =>
    a.isWhole ? b.isWhole && a.text === b.text : b.text.startsWith(a.text)
  return one.every((part, index) => !part || !other[index] || covers(part, other[index]) || covers(other[index], part))
}
