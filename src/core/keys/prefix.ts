// Prefixes that users paste into `ignore` and `allowFetch`, so they must be whole source text and match their keys.
import type { Json, QueryKey } from '../events.ts'
import { formatKey, literal } from './format.ts'
import { covers, isContainer } from './match.ts'
import { redactKey } from './redact.ts'

/** The first part of a key, less what is nested in an object there: `{ _id: 'getTeam' }` of a generated client's key. */
export function getKeyName([first]: QueryKey): QueryKey {
  if (first === undefined) return []
  if (!isContainer(first) || Array.isArray(first)) return [first]
  return [Object.fromEntries(Object.entries(first).filter(([, value]) => typeof value === 'string'))]
}

/** The most that both values hold, as a filter sees it. */
function sharedPart(one: Json | undefined, other: Json | undefined): Json | undefined {
  if (covers(one, other)) return one
  if (!isContainer(one) || !isContainer(other) || Array.isArray(one) !== Array.isArray(other)) return undefined
  const fields = Object.keys(one).map((field) => [field, sharedPart(one[field], other[field])] as const)
  const gap = fields.findIndex(([, part]) => part === undefined)
  const kept = Array.isArray(one) && gap >= 0 ? fields.slice(0, gap) : fields.filter(([, part]) => part !== undefined)
  if (kept.length === 0) return undefined
  return (Array.isArray(one) ? kept.map(([, part]) => part) : Object.fromEntries(kept)) as Json
}

/** The longest prefix of all the keys. Keys of different names have none that is safe to offer. */
export function sharedPrefix([first = [], ...others]: readonly QueryKey[]): QueryKey | undefined {
  const prefix = others.reduce<Json | undefined>(sharedPart, first)
  return first.length > 0 && covers(getKeyName(first), prefix) ? (prefix as QueryKey) : undefined
}

/** The key as source text. One that is too long to read loses its last parts, and never its name. */
export function prefixSource(whole: QueryKey): string {
  const key = redactKey(whole)
  const prefixes = key.map((_, dropped) => key.slice(0, key.length - dropped))
  return literal(prefixes.find((prefix) => formatKey(prefix) === literal(prefix)) ?? getKeyName(key))
}
