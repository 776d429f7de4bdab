// Guesses which parts of a key are ids, to tell that two keys are of one query.
import type { Json, QueryKey } from '../events.ts'

const ANY = '*'
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi
const WORD_WITH_DIGIT = /(?<![A-Za-z\d])(?!v\d\b)[A-Za-z]*\d[A-Za-z\d]*/g

/** Random text without a digit still gives itself away, by changing case far more often than words do. */
function looksGenerated(text: string): boolean {
  return (
    /\d/.test(text) || (text.length >= 8 && (text.match(/[A-Z]/g)?.length ?? 0) > text.length / 5 && /[a-z]/.test(text))
  )
}

/** Masks the ids inside a name or a path, such as `/api/users/17`. */
export function maskIds(text: string): string {
  return text.replace(UUID, ANY).replace(WORD_WITH_DIGIT, ANY)
}

function mask(value: Json, isName: boolean): Json {
  if (typeof value === 'number') return ANY
  if (typeof value === 'string') return isName ? maskIds(value) : looksGenerated(value) ? ANY : value
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map((inner: Json) => mask(inner, isName))
  const fields = Object.entries(value).map(([field, inner]): [string, Json] => [
    maskIds(field),
    mask(inner, isName && typeof inner === 'string'),
  ])
  return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1)))
}

/** The key less its ids, which is the same for a query on every page and in every run. */
export function maskKey(queryKey: QueryKey): QueryKey {
  return queryKey.map((part, index) => mask(part, index === 0))
}
