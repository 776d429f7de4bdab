import type { Json, QueryKey } from '../audit/events.ts'
import type { Finding } from '../audit/finding.ts'
import { groupBy } from '../audit/group-by.ts'

/** A known finding, less everything that changes while the mistake stays: lines, test names and ids. */
export interface BaselineEntry {
  /** The test file, or the route, which starts with a slash. */
  in: string
  rule: string
  queryKey: QueryKey
  /** The source file that the finding points at. It is empty for a finding with no place in the app. */
  file: string
}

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

export function entryFor(scope: string, { rule, queryKey, location }: Finding): BaselineEntry {
  return {
    in: scope,
    rule,
    queryKey: maskKey(queryKey),
    file: location?.file ?? '',
  }
}

export function entryId(entry: BaselineEntry): string {
  return JSON.stringify([entry.in, entry.file, entry.rule, entry.queryKey])
}

/** The known entries that stand for a finding's own entry. */
export type MatchEntry = (found: BaselineEntry) => BaselineEntry[]

// A baseline outlives the way that locations are found. Where a hook is inside a package, an entry may name the test
// that rendered it; a finding may have gained a location since; and the root may have moved up from a framework's folder.
function isSameFile(known: string, found: string): boolean {
  return known === found || known === '' || found === '' || found.endsWith(`/${known}`)
}

export function createMatcher(known: readonly BaselineEntry[]): MatchEntry {
  const idOf = (entry: BaselineEntry): string => entryId({ ...entry, file: '' })
  const byId = groupBy(known, idOf)
  return (found) => byId.get(idOf(found))?.filter(({ file }) => isSameFile(file, found.file)) ?? []
}
