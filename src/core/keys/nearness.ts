import diff, { type Difference } from 'microdiff'
import type { Json, QueryKey } from '../events.ts'
import { formatPath, literal, shorten } from './format.ts'
import { isContainer } from './match.ts'
import { redactPart } from './redact.ts'

/**
 * How two keys for one resource differ, from the surest to the least sure.
 * - `spelling`: text against number, letter case, `null` against absent, or a list's order
 * - `extra`: one key has more than the other
 * - `value`: one parameter has another value, or a list has other members
 * - `values`: several fields of one input do
 */
export type Nearness = 'spelling' | 'extra' | 'value' | 'values'

export interface KeyDifference {
  prefetchedKey: QueryKey
  /** Each side's value is source text, and is absent where that key has nothing at the path. */
  changes: { path: string; prefetched?: string; read?: string }[]
}

// Generated clients and key factories name the resource in fields like these.
const NAMING_FIELD =
  /^(_id|endpoint|entity|kind|method|model|name|op|operation|operationId|path|resource|scope|type|url)$/i
const ADDRESS_FIELD = /^base|host|origin|locale|lang/i

const isFlatList = (value: unknown): value is Json[] => Array.isArray(value) && !value.some(isContainer)

/** A list of values is one parameter, however many of its members moved. The key's first part is its name. */
function joinListChanges(changes: Difference[], before: QueryKey, after: QueryKey): Difference[] {
  const joined = changes.map((change): Difference => {
    const path = change.path.slice(0, -1)
    const [oldValue, value] = [before, after].map((key) => path.reduce<Json>((part, step) => Object(part)[step], key))
    const isParameter = path.length > 1 || Number(path[0]) > 0
    return isParameter && isFlatList(oldValue) && isFlatList(value) ? { type: 'CHANGE', path, oldValue, value } : change
  })
  return [...new Map(joined.map((change) => [JSON.stringify(change.path), change])).values()]
}

export function diffKeys(prefetched: QueryKey, read: QueryKey): Difference[] {
  // Without a prototype, a field called "constructor" is not mistaken for one that both keys have.
  const dropPrototypes = (key: QueryKey): Json[] =>
    JSON.parse(JSON.stringify(key), (_, value: Json) =>
      isContainer(value) && !Array.isArray(value) ? Object.assign(Object.create(null), value) : value,
    )
  return joinListChanges(diff(dropPrototypes(prefetched), dropPrototypes(read), { cyclesFix: false }), prefetched, read)
}

/** One text for all the ways to spell a value. Empty values give the empty text. */
export function normalizeSpelling(value: Json | undefined): string {
  if (!isContainer(value))
    return String(value ?? '')
      .trim()
      .toLowerCase()
  const parts = Object.values(value)
  if (parts.length <= 1) return normalizeSpelling(parts[0])
  return JSON.stringify(isFlatList(value) ? value.map(normalizeSpelling).sort() : value)
}

function isParameter(path: Difference['path'], values: Json[]): boolean {
  const [position, field] = [path[0], path.at(-1)]
  const texts = values.filter((value) => typeof value === 'string')
  if (typeof field === 'number') return position !== 0 && texts.every((text) => /\d/.test(text))
  // tRPC keeps plain and infinite queries apart by this field.
  if (field === 'type' && texts.toSorted().join() === 'infinite,query') return true
  if (texts.length === 0 || path.length > 2) return true
  return position === 0 ? ADDRESS_FIELD.test(field!) : !NAMING_FIELD.test(field!)
}

function classify(change: Difference): Nearness | undefined {
  const before: Json | undefined = change.type === 'CREATE' ? undefined : change.oldValue
  const after: Json | undefined = change.type === 'REMOVE' ? undefined : change.value
  if (normalizeSpelling(before) === normalizeSpelling(after)) return 'spelling'
  if (change.type === 'CHANGE') return isParameter(change.path, [before!, after!]) ? 'value' : undefined
  const extendsName = change.path[0] === 0 && change.path.length <= 2 && typeof change.path.at(-1) === 'number'
  return extendsName ? undefined : 'extra'
}

function sharesMember(change: Difference): boolean {
  const [before, after] = change.type === 'CHANGE' ? [change.oldValue, change.value] : []
  return isFlatList(before) && isFlatList(after) && before.some((member) => after.includes(member))
}

/** Returns nothing for keys of different resources, even when they share a namespace or a parameter. */
export function getNearness(prefetched: QueryKey, read: QueryKey): Nearness | undefined {
  const real = diffKeys(prefetched, read)
    .map((change) => ({ change, kind: classify(change) }))
    .filter(({ kind }) => kind !== 'spelling')
  const [first] = real
  if (!first) return 'spelling'
  // `['user', 1]` and `['user', 2]` have nothing in common but their namespace.
  if (first.kind === 'value' && first.change.path.length === 1 && read.length <= 2 && !sharesMember(first.change))
    return undefined
  if (real.length === 1) return first.kind
  const oneSided = real.every(({ change, kind }) => kind === 'extra' && change.type === first.change.type)
  if (oneSided) return real.filter(({ change }) => change.path.length === 1).length <= 1 ? 'extra' : undefined
  const isInOneInput = real.every(
    ({ change: { path }, kind }) => kind && path.length > 1 && path[0] === first.change.path[0],
  )
  // Inputs with no field in common may be two resources.
  return isInOneInput && real.some(({ kind }) => kind === 'value') ? 'values' : undefined
}

export function describeDifference(prefetched: QueryKey, read: QueryKey): KeyDifference['changes'] {
  return diffKeys(prefetched, read).map((change) => {
    const show = (key: QueryKey): string => shorten(literal(redactPart(key, change.path)), 80)
    return {
      path: formatPath(change.path),
      prefetched: change.type === 'CREATE' ? undefined : show(prefetched),
      read: change.type === 'REMOVE' ? undefined : show(read),
    }
  })
}
