// Many findings as terminal text. A rule that recurs is explained once, above its places by file.
import colors from 'picocolors'
import type { Finding, Severity } from '../audit/finding.ts'
import { groupBy } from '../audit/group-by.ts'
import { formatKey, shorten } from '../audit/keys/format.ts'
import { plural } from '../audit/phrases.ts'
import { formatLocation } from '../audit/places/locations.ts'
import { costParts, fixOf, hookCallerOf, placeOf, titleOf, type Group } from './groups.ts'
import { shareText, withoutKey, type SharedText } from './shared-text.ts'
import { formatGroup, label, prose, type ExcerptOf } from './terminal.ts'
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

function fileToChange({ fixIn, location, package: name }: Finding): string {
  return fixIn ?? location?.file ?? placeOf({ package: name })
}

function placeLine(group: Group, reach: string | undefined): string {
  const [first] = group
  const caller = hookCallerOf(first)
  const place = placeOf(first) + (caller ? ` from ${formatLocation(caller)}` : '')
  const rows = group.reduce((total, { count = 1 }) => total + count, 0)
  const key = shorten(formatKey(first.queryKey), 80) + (rows > 1 ? ` and ${rows - 1} more` : '')
  const edit = first.diff && `${first.safety ?? 'an'} edit ready`
  const facts = [...costParts(group), edit, reach].filter(Boolean).join(', ')
  return [inert(place), colors.cyan(inert(key)), facts && colors.dim(facts)].filter(Boolean).join(' ')
}

function restOf({ rests }: SharedText, index: number, firstNote: number): string[] {
  return rests[index]!.map((part) => (typeof part === 'string' ? part : `[${firstNote + part}]`))
}

function formatRule(entries: Entry[]): string {
  const [first] = entries[0]!.group
  const listed = entries.slice(0, MOST_PLACES[first.severity])
  const messages = shareText(listed.map(({ group }) => withoutKey(group[0].message, group[0])))
  const fixes = shareText(listed.map(({ group }) => withoutKey(fixOf(group), group[0])))
  const reaches = new Set(entries.map(({ brief }) => brief?.reach))
  const [sharedReach] = reaches.size === 1 ? reaches : []
  // What is common to fixes that differ is only their tail.
  const hasOwnFixes = fixes.rests.every((rest) => rest.length > 0)
  const fixLabel = colors.green('Fix:')

  function linesOf(entry: Entry, index: number): string[] {
    const [message, fix] = [restOf(messages, index, 1), restOf(fixes, index, 1 + messages.notes.length)]
    const own = [...message, ...fix]
    const onlyNotes = own.every((part) => /^\[\d+\]$/.test(part))
    const details = onlyNotes ? [] : [prose(message.join(' ')), fix.length > 0 && `${fixLabel} ${prose(fix.join(' '))}`]
    const rest = [...details, ...(entry.brief?.lines ?? []).map((line) => colors.dim(line))].filter(Boolean)
    return [
      [placeLine(entry.group, sharedReach ? undefined : entry.brief?.reach), ...(onlyNotes ? own : [])].join(' '),
      ...rest.map((line) => `  ${line}`),
    ]
  }

  const byFile = groupBy(listed.entries(), ([, { group }]) => fileToChange(group[0]))
  const unlisted = entries.slice(listed.length).flatMap(({ group }) => group)
  const body = [
    ...(messages.common ? [prose(messages.common)] : []),
    ...(fixes.common && !hasOwnFixes ? [`${fixLabel} ${prose(fixes.common)}`] : []),
    ...[...byFile].flatMap(([file, own]) => [
      colors.underline(inert(file)),
      ...own.flatMap(([index, entry]) => linesOf(entry, index)).map((line) => `  ${line}`),
    ]),
    ...(fixes.common && hasOwnFixes ? [`${colors.green('For each:')} ${prose(fixes.common)}`] : []),
    ...[...messages.notes, ...fixes.notes].map((note, index) => `[${index + 1}] ${prose(note)}`),
    ...(unlisted.length > 0 ? [`The JSON report also lists ${formatCounts(unlisted)}.`] : []),
  ]
  const title = `${label(first)} in ${plural(entries.length, 'place')}${sharedReach ? ` ${sharedReach}` : ''}`
  return [title, ...body.map((line) => `  ${line}`)].join('\n')
}

/** Blocks of lines, in the order in which their rules first come. */
export function formatListing(entries: readonly Entry[], excerptOf: ExcerptOf): string[] {
  return [...groupBy(entries, ({ group }) => titleOf(group[0])).values()].flatMap((own) =>
    own.length > MOST_IN_FULL ? formatRule(own) : own.map(({ group, footer }) => formatGroup(group, excerptOf, footer)),
  )
}
