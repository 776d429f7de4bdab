import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getName, type Node } from '../../analysis/syntax/ast.ts'
import { argumentsOf, member, fetchResult, trace, uncast } from './trace.ts'
import { blocked, type Frame, type Value } from './value.ts'

/** One option, or without a name a whole set that is spread. */
export interface Entry {
  name?: string
  value: Value
  /** The property in the source, and where it was met. */
  node?: Node
  frame?: Frame
}

/** The options that a fetch heeds. The rest are an observer's, and a type error in a prefetch. */
const FETCH_OPTIONS = new Set([
  'queryKey',
  'queryFn',
  'queryHash',
  'queryKeyHashFn',
  'initialPageParam',
  'getNextPageParam',
  'maxPages',
  'staleTime',
  'gcTime',
  'cacheTime',
  'networkMode',
  'persister',
  'meta',
])

export function isFetchOption({ name }: Pick<Entry, 'name'>): boolean {
  return name === undefined || FETCH_OPTIONS.has(name)
}

export function isOptionsHelper(tree: SourceTree, node: Node | undefined): boolean {
  return node?.type === 'CallExpression' && /^(infiniteQ|q)ueryOptions$/.test(getExternalName(tree, node.callee) ?? '')
}

/** The options as a flat list, as far as they are written out. */
export function entriesOf(options: Value): Entry[] {
  const value = uncast(options)
  if (value.kind === 'absent') return []
  if (value.kind !== 'code') return [{ value }]
  const { node, frame } = value
  if (node.type === 'CallExpression' && isOptionsHelper(frame.tree, node)) return entriesOf(argumentsOf(node, frame)(0))
  if (node.type !== 'ObjectExpression') return [{ value }]
  return node.properties.flatMap((entry): Entry[] => {
    if (entry.type === 'SpreadElement') return entriesOf(trace(entry.argument, frame))
    const name = getName(entry)
    return name
      ? [{ name, value: trace(entry.value, frame), node: entry, frame }]
      : [{ value: blocked('has a computed key', 'options') }]
  })
}

/** What one of the app's options functions or constants holds. */
export function contentsOf(value: Value, frame: Frame): Value | undefined {
  if (value.kind === 'code' && value.node.type === 'CallExpression') {
    const factory = resolveFunction(frame.tree, value.node.callee)
    return factory && fetchResult(factory, argumentsOf(value.node, value.frame), value.frame)
  }
  const path = value.kind === 'member' && contentsOf(value.object, frame)
  if (path && value.kind === 'member') return member(path, value.name)
  const definition = value.kind === 'name' && resolveDefinition(frame.tree, value.binding.id)
  return definition && definition.type !== 'Identifier' ? trace(definition, frame) : undefined
}

/** An option's value, be it written at the hook or in the function that makes the options. */
export function optionOf(options: Value, name: string, frame: Frame, depth = 4): Value | undefined {
  for (const entry of entriesOf(options).toReversed()) {
    if (entry.name === name) return entry.value
    const contents = entry.name === undefined && depth > 0 && contentsOf(entry.value, frame)
    const found = contents && optionOf(contents, name, frame, depth - 1)
    if (found) return found
  }
  return undefined
}

/** Whether a part of the options that cannot be followed may set this one. */
export function hidesOption(options: Value, name: string, frame: Frame, depth = 4): boolean {
  for (const { name: own, value } of entriesOf(options).toReversed()) {
    if (own === name) return false
    if (own !== undefined) continue
    if (value.kind === 'built') return true
    const contents = depth > 0 && contentsOf(value, frame)
    const code = !contents && value.kind === 'code' ? getReachableCode(frame.tree, [value.node]) : []
    if (code.some((node) => node.type === 'Property' && getName(node) === name && !node.method)) return true
    if (contents && hidesOption(contents, name, frame, depth - 1)) return true
  }
  return false
}

/** The values in `a ?? b ?? c` that can be there. */
export function alternativesOf(value: Value): Value[] {
  if (value.kind === 'absent') return []
  if (value.kind !== 'code' || value.node.type !== 'LogicalExpression' || value.node.operator !== '??') return [value]
  return [value.node.left, value.node.right].flatMap((side) => alternativesOf(trace(side, value.frame)))
}

/** These can answer in a fetch's place, or keep the hook from making one, for any URL. */
const STAND_INS = ['initialData', 'persister', 'subscribed']

/** The first such option that the hook has, or may have out of sight. */
export function standInOf(options: Value, frame: Frame): string | undefined {
  return STAND_INS.find(
    (name) => (optionOf(options, name, frame)?.kind ?? 'absent') !== 'absent' || hidesOption(options, name, frame),
  )
}
