// Whether some code can stand for a key that was seen.
import type { QueryKey } from '../../core/events.ts'
import { contentsOf, optionOf } from './options.ts'
import { constantOf, trace, uncast } from './trace.ts'
import type { Frame, Value } from './value.ts'

/** The leading parts of a key, as far as they have a fixed place. */
function leadingParts(key: Value, frame: Frame, depth = 4): { parts: Value[]; isWhole: boolean } {
  const value = uncast(key)
  const open = { parts: [], isWhole: false }
  if (value.kind === 'blocked' && value.items) return { parts: value.items, isWhole: true }
  if (value.kind !== 'code' || value.node.type !== 'ArrayExpression') {
    const isOfOptions = value.kind === 'member' && value.name === 'queryKey'
    const inner = isOfOptions ? optionOf(value.object, 'queryKey', frame) : contentsOf(value, frame)
    return inner && depth > 0 ? leadingParts(inner, frame, depth - 1) : open
  }
  const parts: Value[] = []
  for (const element of value.node.elements) {
    const spread =
      element?.type === 'SpreadElement' && leadingParts(trace(element.argument, value.frame), frame, depth - 1)
    parts.push(...(spread ? spread.parts : element ? [trace(element, value.frame)] : []))
    if (!element || (spread && !spread.isWhole)) return { parts, isWhole: false }
  }
  return { parts, isWhole: true }
}

function differs(part: Value, seen: unknown): boolean {
  const value = uncast(part)
  const constant = constantOf(value)?.value
  if (typeof seen === 'string' && /\[redacted\]|…/.test(seen)) return false
  if (['string', 'number', 'boolean'].includes(typeof constant)) return constant !== seen
  const start = value.kind === 'code' && value.node.type === 'TemplateLiteral' && value.node.quasis[0]!.value.cooked
  return Boolean(start) && !(typeof seen === 'string' && seen.startsWith(start as string))
}

/** False only where the source shows that it is neither this key, nor the start of it. */
export function mayBeKey(key: Value | undefined, seen: QueryKey, frame: Frame): boolean {
  return !key || !leadingParts(key, frame).parts.some((part, index) => differs(part, seen[index]))
}

export function mayHaveKey(options: Value, seen: QueryKey, frame: Frame): boolean {
  return mayBeKey(optionOf(options, 'queryKey', frame), seen, frame)
}

/** Whether the key starts with a constant, so that a match is more than chance. */
export function hasFixedStart(options: Value, frame: Frame): boolean {
  const key = optionOf(options, 'queryKey', frame)
  const [first] = key ? leadingParts(key, frame).parts : []
  return first !== undefined && constantOf(first) !== undefined
}
