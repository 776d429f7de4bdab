import type { Json, QueryKey } from '../../core/events.ts'
import type { Finding } from '../../core/finding.ts'
import { groupBy } from '../../core/group-by.ts'
import { isContainer, type Container } from '../../core/keys/match.ts'
import { REDACTED } from '../../core/keys/redact.ts'

/** A finding, less its lines and its test's name. In a stored entry, data has been replaced by `*`. */
export interface BaselineEntry {
  /** The test file, or the route, which starts with a slash. */
  in: string
  rule: string
  queryKey: QueryKey
  /** The source file that the finding points at. It is empty for a finding with no place in the app. */
  file: string
  /** The Vitest project that found it, if that has a name. It decides who may drop the entry, and no verdict. */
  project?: string
  /** It was found after a click on a link, so only a run that clicks may drop it. */
  afterClick?: true
  /** For an entry of version 1, where its finding may point today. */
  orFile?: string
  /** For a finding's own entry, the files of its helpers, which a stored entry may name instead. It is never stored. */
  helperFiles?: string[]
}

export const ANY = '*'

export const isRoute = (scope: string): boolean => scope.startsWith('/')

export function createEntry(scope: string, { rule, queryKey, location, helpers }: Finding): BaselineEntry {
  return {
    in: scope,
    rule,
    queryKey,
    file: location?.file ?? '',
    ...(helpers && { helperFiles: helpers.map(({ file }) => file) }),
  }
}

export function getEntryId(entry: BaselineEntry): string {
  return JSON.stringify([entry.in, entry.file, entry.rule, entry.queryKey, entry.project])
}

/** A URL's segments and its parameters. A `*` stands within one of them. */
export function splitUrl(url: string): [segments: string[], parameters: string[]] {
  const [path, ...query] = url.split('?')
  return [path!.split('/'), query.length > 0 ? query.join('?').split('&') : []]
}

function matchesGlob(pattern: string, text: string): boolean {
  const [first, ...middle] = pattern.split(ANY) as [string, ...string[]]
  const last = middle.pop()
  if (last === undefined || !text.startsWith(first)) return pattern === text
  let next = first.length
  for (const part of middle) {
    const index = text.indexOf(part, next)
    if (index < 0) return false
    next = index + part.length
  }
  return text.slice(next).endsWith(last)
}

/** Version 1 may have masked just a part of what is now redacted whole, as in `*@example.com`. */
function matchesSegment(pattern: string, text: string): boolean {
  const hasBothMasks = text.includes(REDACTED) && pattern.includes(ANY)
  return matchesGlob(pattern, text) || (hasBothMasks && matchesGlob(text.replaceAll(REDACTED, ANY), pattern))
}

function matchesList<Item>(
  patterns: readonly Item[],
  items: readonly Item[],
  matches: (pattern: Item, item: Item) => boolean,
): boolean {
  return patterns.length === items.length && patterns.every((pattern, index) => matches(pattern, items[index]!))
}

export function matchesText(pattern: string, text: string): boolean {
  if (pattern === text || pattern === ANY) return true
  if (!pattern.includes(ANY)) return false
  return matchesList(splitUrl(pattern), splitUrl(text), (...parts) => matchesList(...parts, matchesSegment))
}

/** A field whose name is masked stands for one or more of those that the pattern does not name. */
function matchesObject(pattern: Container, value: Container): boolean {
  const masked = Object.keys(pattern).filter((name) => name.includes(ANY))
  const others = Object.keys(value).filter((name) => name.includes(ANY) || !Object.hasOwn(pattern, name))
  const isMet = (name: string): boolean =>
    (name.includes(ANY) ? others.filter((other) => matchesText(name, other)) : [name]).some(
      (field) => Object.hasOwn(value, field) && matchesValue(pattern[name]!, value[field]!),
    )
  return Object.keys(pattern).every(isMet) && others.every((other) => masked.some((name) => matchesText(name, other)))
}

function matchesValue(pattern: Json, value: Json): boolean {
  if (typeof pattern === 'string') return typeof value === 'string' ? matchesText(pattern, value) : pattern === ANY
  if (!isContainer(pattern) || !isContainer(value)) return pattern === value
  if (Array.isArray(pattern)) return Array.isArray(value) && matchesList<Json>(pattern, value, matchesValue)
  return !Array.isArray(value) && matchesObject(pattern, value)
}

/** The stored entries that stand for a finding's own entry. */
export type MatchEntry = (found: BaselineEntry) => BaselineEntry[]

/** It reads no source, so a verdict rests on the baseline and the finding alone. */
export function createMatcher(known: readonly BaselineEntry[]): MatchEntry {
  const byScope = groupBy(known, (entry) => (isRoute(entry.in) && entry.in.includes(ANY) ? undefined : entry.in))
  return (found) =>
    [...(byScope.get(found.in) ?? []), ...(byScope.get(undefined) ?? [])].filter(
      (entry) =>
        entry.rule === found.rule &&
        [found.file, ...(found.helperFiles ?? [])].some(
          (file) => entry.file === file || [file, ANY].includes(entry.orFile!),
        ) &&
        matchesText(entry.in, found.in) &&
        matchesValue(entry.queryKey, found.queryKey),
    )
}
