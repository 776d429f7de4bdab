import { calleeName, nameOf, type Node } from '../../source/ast.ts'
import { definitionOf } from '../../source/definitions.ts'
import { functionBehind } from '../../source/usages.ts'
import { argumentsOf, resultOf, trace, uncast } from './trace.ts'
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

export function isOptionsHelper(node: Node | undefined): boolean {
  const isPlainCall = node?.type === 'CallExpression' && node.callee.type === 'Identifier'
  return isPlainCall && ['queryOptions', 'infiniteQueryOptions'].includes(calleeName(node)!)
}

/** The options as a flat list, as far as they are written out. */
export function entriesOf(options: Value): Entry[] {
  const value = uncast(options)
  if (value.kind === 'absent') return []
  if (value.kind !== 'code') return [{ value }]
  const { node, frame } = value
  if (node.type === 'CallExpression' && isOptionsHelper(node)) return entriesOf(argumentsOf(node, frame)(0))
  if (node.type !== 'ObjectExpression') return [{ value }]
  return node.properties.flatMap((entry): Entry[] => {
    if (entry.type === 'SpreadElement') return entriesOf(trace(entry.argument, frame))
    const name = nameOf(entry)
    return name
      ? [{ name, value: trace(entry.value, frame), node: entry, frame }]
      : [{ value: blocked('has a computed key', 'options') }]
  })
}

/** What one of the app's options functions or constants holds. */
function contentsOf(value: Value, frame: Frame): Value | undefined {
  if (value.kind === 'code' && value.node.type === 'CallExpression') {
    const factory = functionBehind(frame.tree, value.node.callee)
    return factory && resultOf(factory, argumentsOf(value.node, value.frame), value.frame)
  }
  const definition = value.kind === 'name' && definitionOf(frame.tree, value.binding.id)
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

/** The values in `a ?? b ?? c` that can be there. */
export function alternativesOf(value: Value): Value[] {
  if (value.kind === 'absent') return []
  if (value.kind !== 'code' || value.node.type !== 'LogicalExpression' || value.node.operator !== '??') return [value]
  return [value.node.left, value.node.right].flatMap((side) => alternativesOf(trace(side, value.frame)))
}
