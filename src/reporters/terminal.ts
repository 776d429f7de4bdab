import { codeFrameColumns } from '@babel/code-frame'
import colors from 'picocolors'
import type { Finding, Location, Excerpt } from '../core/finding.ts'
import { formatDiffLines } from './diff-lines.ts'
import {
  formatCost,
  formatImpact,
  getGroupFix,
  formatMembersHeading,
  formatPlace,
  formatSafety,
  formatTitle,
  type Group,
} from './groups.ts'
import { formatKey, shorten } from '../core/keys/format.ts'
import { formatLocation } from '../core/places/locations.ts'
import { inert } from '../core/text.ts'

const MEMBERS_LISTED = 12

export type GetExcerpt = (location: Location, finding: Finding) => Excerpt | undefined

export function heading(text: string): string {
  return `${colors.bold(colors.cyan('[prefetch-guard]'))} ${inert(text)}`
}

export function highlightCode(text: string): string {
  return inert(text).replace(/`[^`]*`/g, (code) => colors.cyan(code))
}

function formatCodeFrame({ firstLine, lines }: Excerpt, { line, column }: Location): string[] {
  const source = '\n'.repeat(firstLine - 1) + lines.join('\n')
  const start = { line, column: Math.min(column, (lines[line - firstLine]?.length ?? 0) + 1) }
  return codeFrameColumns(source, { start }, { linesAbove: line - firstLine, linesBelow: lines.length }).split('\n')
}

function formatMembers(group: Group): string[] {
  if (group.length === 1) return []
  const listed = group
    .slice(0, MEMBERS_LISTED)
    .map((finding) => `  ${inert(formatKey(finding.queryKey))} ${colors.dim(inert(formatPlace(finding)))}`)
  const rest = group.length - listed.length
  return [`${formatMembersHeading(group)}:`, ...listed, ...(rest > 0 ? [`  and ${rest} more`] : [])]
}

function colorDiffLine(line: string): string {
  if (line.startsWith('+')) return colors.green(line)
  return line.startsWith('-') ? colors.red(line) : colors.dim(line)
}

export function formatLabel(finding: Finding): string {
  const title = formatTitle(finding)
  return colors.bold(finding.severity === 'error' ? colors.red(`✖ ${title}`) : colors.yellow(`▲ ${title}`))
}

function formatTitleLine(finding: Finding): string {
  const fixIn = finding.fixIn ? `, to fix in ${finding.fixIn}` : ''
  return `${formatLabel(finding)} ${inert(formatPlace(finding) + fixIn)}`
}

/** One group on one line. `note` must be inert already. */
export function formatBriefly(group: Group, note = ''): string {
  const [finding] = group
  const others = group.length > 1 ? ` and ${group.length - 1} more` : ''
  return `${formatTitleLine(finding)} ${colors.dim(`${inert(shorten(formatKey(finding.queryKey), 80))}${others}${note}`)}`
}

/** One group as a block of lines. `footer` lines must be inert already. */
export function formatGroup(group: Group, getExcerpt: GetExcerpt, footer: string[] = []): string {
  const [finding] = group
  const { location, related, callers = [] } = finding
  const cost = formatCost(group)
  const impact = formatImpact(group)
  const safety = formatSafety(finding)
  const excerpt = location && getExcerpt(location, finding)
  const body = [
    highlightCode(finding.message),
    ...(excerpt ? formatCodeFrame(excerpt, location) : []),
    ...callers.map((caller) => colors.dim(inert(`Called from ${formatLocation(caller)}`))),
    ...(related ? [colors.dim(inert(`${related.label} ${formatLocation(related.location)}`))] : []),
    ...formatMembers(group),
    ...(impact ? [colors.dim(`Impact: ${impact}`)] : []),
    ...(cost ? [colors.dim(cost)] : []),
    `${colors.green('Fix:')} ${highlightCode(getGroupFix(group))}`,
    ...formatDiffLines(finding).map(colorDiffLine),
    ...(safety ? [highlightCode(safety)] : []),
    ...footer.map((line) => colors.dim(line)),
  ]
  return [formatTitleLine(finding), ...body.map((line) => `  ${line}`)].join('\n')
}
