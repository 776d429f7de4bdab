// Many findings as terminal text. A rule that recurs is explained once, above its places by file.
import colors from 'picocolors'
import type { Finding, Severity } from '../audit/finding.ts'
import { groupBy } from '../audit/group-by.ts'
import { formatKey, shorten } from '../audit/keys/format.ts'
import { plural } from '../audit/phrases.ts'
import { formatLocation } from '../audit/places/locations.ts'
import { listCosts, getGroupFix, getHookCaller, formatPlace, formatTitle, type Group } from './groups.ts'
import { shareText, withoutKey, type SharedText } from './shared-text.ts'
import { formatGroup, formatLabel, highlightCode, type GetExcerpt } from './terminal.ts'
import { formatCounts, inert } from './text.ts'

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
  const facts = [...listCosts(group), edit, reach].filter(Boolean).join(', ')
  return [inert(place), colors.cyan(inert(key)), facts && colors.dim(facts)].filter(Boolean).join(' ')
}

function restOf({ rests }: SharedText, index: number, firstNote: number): string[] {
  return rests[index]!.map((part) => (typeof part === 'string' ? part : `[${firstNote + part}]`))
}

/** The start of a sentence, up to its colon, if all the texts have it. */
function stemOf(texts: string[]): string {
  const [stem = ''] = /^(?:`[^`]*`|[^`:])+: /.exec(texts[0]!) ?? []
  return texts.length > 1 && texts.every((text) => text.startsWith(stem)) ? stem : ''
}

const indent = (line: string): string => `  ${line}`

interface Place {
  entry: Entry
  /** What the rule's common text does not say of it, with notes by their numbers. */
  rest: string
}

function formatFile(file: string, places: Place[], withReach: boolean): string[] {
  const stem = stemOf(places.map(({ rest }) => rest))
  const getPlace = ({ entry }: Place): string => formatPlace(entry.group[0])
  const lines = places
    .toSorted((a, b) => getPlace(a).localeCompare(getPlace(b), 'en', { numeric: true }))
    .flatMap(({ entry: { group, brief }, rest }) => {
      const line = formatPlaceLine(group, withReach ? brief?.reach : undefined)
      const own = rest.slice(stem.length)
      const more = (brief?.lines ?? []).map((text) => indent(colors.dim(text)))
      return /^(\[\d+\] ?)*$/.test(own)
        ? [`${line} ${own}`.trimEnd(), ...more]
        : [line, indent(highlightCode(own)), ...more]
    })
  return [colors.underline(inert(file)), ...[...(stem ? [highlightCode(stem.trimEnd())] : []), ...lines].map(indent)]
}

function formatRule(entries: Entry[]): string {
  const [first] = entries[0]!.group
  const listed = entries.slice(0, MOST_PLACES[first.severity])
  const unlisted = entries.slice(listed.length).flatMap(({ group }) => group)
  const messages = shareText(listed.map(({ group }) => withoutKey(group[0].message, group[0])))
  const fixes = shareText(listed.map(({ group }) => withoutKey(getGroupFix(group), group[0])))
  const places = listed.map((entry, index) => ({
    entry,
    rest: [...restOf(messages, index, 1), ...restOf(fixes, index, 1 + messages.notes.length)].join(' '),
  }))
  const reaches = new Set(entries.map(({ brief }) => brief?.reach))
  const [sharedReach] = reaches.size === 1 ? reaches : []

  const body = [
    messages.common && highlightCode(messages.common),
    ...[...groupBy(places, ({ entry }) => getFileToChange(entry.group[0]))].flatMap(([file, own]) =>
      formatFile(file, own, !sharedReach),
    ),
    unlisted.length > 0 && `The JSON report also lists ${formatCounts(unlisted)}.`,
    ...[...messages.notes, ...fixes.notes].map((note, index) => `[${index + 1}] ${highlightCode(note)}`),
    fixes.common && `${colors.green('Fix, for each:')} ${highlightCode(fixes.common)}`,
  ].filter((line) => typeof line === 'string' && line !== '') as string[]
  const title = `${formatLabel(first)} in ${plural(entries.length, 'place')}${sharedReach ? ` ${sharedReach}` : ''}`
  return [title, ...body.map(indent)].join('\n')
}

/** Blocks of lines, in the order in which their rules first come. */
export function formatListing(entries: readonly Entry[], getExcerpt: GetExcerpt): string[] {
  return [...groupBy(entries, ({ group }) => formatTitle(group[0])).values()].flatMap((own) =>
    own.length > MOST_IN_FULL
      ? formatRule(own)
      : own.map(({ group, footer }) => formatGroup(group, getExcerpt, footer)),
  )
}
