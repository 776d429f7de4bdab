// Many findings as terminal text. A rule that recurs is explained once, above its places by file.
import colors from 'picocolors'
import { getHookCaller } from '../core/callers.ts'
import type { Finding, Severity } from '../core/finding.ts'
import { groupBy } from '../core/group-by.ts'
import { formatKey, shorten } from '../core/keys/format.ts'
import { plural } from '../core/phrases.ts'
import { formatLocation } from '../core/places/locations.ts'
import { formatCounts, formatImpact, formatPlace, formatTitle, getGroupFix, listCosts, type Group } from './groups.ts'
import { formatGroup, formatLabel, highlightCode, type GetExcerpt } from './terminal.ts'
import { inert } from '../core/text.ts'

const MOST_IN_FULL = 2
const MOST_PLACES: Record<Severity, number> = { error: 200, warn: 30 }

/** A group, and where it was met. Those texts must be inert already. */
export interface Entry {
  group: Group
  /** For a group that is shown in full. */
  footer?: string[]
  /** The same in a few words, and what of `footer` must not be lost. */
  brief?: { reach: string; lines: string[] }
}

function getFileToChange({ fixIn, location, package: name }: Finding): string {
  return fixIn ?? location?.file ?? formatPlace({ package: name })
}

function formatPlaceLine(group: Group, reach: string | undefined): string {
  const [first] = group
  const caller = getHookCaller(first)
  const place = formatPlace(first) + (caller ? ` from ${formatLocation(caller)}` : '')
  const rows = group.reduce((total, { count = 1 }) => total + count, 0)
  const key = shorten(formatKey(first.queryKey), 80) + (rows > 1 ? ` and ${rows - 1} more` : '')
  const edit = first.diff && `${first.safety ?? 'an'} edit ready`
  const facts = [formatImpact(group), ...listCosts(group), edit, reach].filter(Boolean).join(', ')
  return [inert(place), colors.cyan(inert(key)), facts && colors.dim(facts)].filter(Boolean).join(' ')
}

const indent = (line: string): string => `  ${line}`

interface Place {
  entry: Entry
  message: string[]
  fix: string[]
}

function toPlace(entry: Entry): Place {
  const [{ message, summary = message, detail, fix, fixParts = [fix] }] = entry.group
  const groupFix = getGroupFix(entry.group)
  return { entry, message: detail ? [summary, detail] : [summary], fix: groupFix === fix ? fixParts : [groupFix] }
}

/** Sorts out the parts that all places have, and those that several have. Parts that always come together are one note. */
function findSharedParts(places: string[][]): { common: string[]; notes: string[][] } {
  const uses = places.flatMap((parts, index) => [...new Set(parts)].map((part) => ({ part, index })))
  const shared = [...groupBy(uses, ({ part }) => part).values()].filter(({ length }) => length > 1)
  const some = shared.filter(({ length }) => length < places.length)
  const together = groupBy(some, (users) => users.map(({ index }) => index).join())
  const listParts = (lists: typeof shared): string[] => lists.map(([{ part }]) => part)
  return {
    common: listParts(shared.filter(({ length }) => length === places.length)),
    notes: [...together.values()].map(listParts),
  }
}

function formatRule(entries: Entry[]): string {
  const [first] = entries[0]!.group
  const places = entries.slice(0, MOST_PLACES[first.severity]).map(toPlace)
  const unlisted = entries.slice(places.length).flatMap(({ group }) => group)
  const messages = findSharedParts(places.map(({ message }) => message))
  const fixes = findSharedParts(places.map(({ fix }) => fix))
  const common = [...messages.common, ...fixes.common]
  const notes = [...messages.notes, ...fixes.notes]
  const marks = new Map(notes.flatMap((parts, index) => parts.map((part) => [part, `[${index + 1}]`] as const)))
  const reaches = new Set(entries.map(({ brief }) => brief?.reach))
  const [sharedReach] = reaches.size === 1 ? reaches : []

  function formatOwnLines({ entry: { group, brief }, message, fix }: Place): string[] {
    const line = formatPlaceLine(group, sharedReach ? undefined : brief?.reach)
    const own = [...message, ...fix].filter((part) => !common.includes(part))
    const text = [...new Set(own.map((part) => marks.get(part) ?? part))].join(' ')
    const more = (brief?.lines ?? []).map((each) => indent(colors.dim(each)))
    if (own.every((part) => marks.has(part))) return [`${line} ${text}`.trimEnd(), ...more]
    return [line, indent(highlightCode(text)), ...more]
  }
  const comparePlaces = (a: Place, b: Place): number =>
    formatPlace(a.entry.group[0]).localeCompare(formatPlace(b.entry.group[0]), 'en', { numeric: true })

  // What the places share may be only a remark that follows each one's own fix.
  const fixLabel = places.every(({ fix }) => fixes.common.includes(fix[0]!)) ? 'Fix, for each:' : 'For each:'
  const body = [
    highlightCode(messages.common.join(' ')),
    ...[...groupBy(places, ({ entry }) => getFileToChange(entry.group[0]))].flatMap(([file, own]) => [
      colors.underline(inert(file)),
      ...own.toSorted(comparePlaces).flatMap(formatOwnLines).map(indent),
    ]),
    unlisted.length > 0 ? `The JSON report also lists ${formatCounts(unlisted)}.` : '',
    ...notes.map((parts, index) => `[${index + 1}] ${highlightCode(parts.join(' '))}`),
    fixes.common.length > 0 ? `${colors.green(fixLabel)} ${highlightCode(fixes.common.join(' '))}` : '',
  ].filter(Boolean)
  const title = `${formatLabel(first)} in ${plural(entries.length, 'place')}${sharedReach ? ` ${sharedReach}` : ''}`
  return [title, ...body.map(indent)].join('\n')
}

/** Blocks of lines, in the order in which their rules first come. */
export function formatListing(entries: readonly Entry[], getExcerpt: GetExcerpt): string[] {
  return [...groupBy(entries, ({ group: [first] }) => `${first.severity} ${formatTitle(first)}`).values()].flatMap(
    (own) =>
      own.length > MOST_IN_FULL
        ? formatRule(own)
        : own.map(({ group, footer }) => formatGroup(group, getExcerpt, footer)),
  )
}
