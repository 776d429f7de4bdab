import { codeFrameColumns } from '@babel/code-frame'
import colors from 'picocolors'
import type { Finding, Location, Excerpt } from '../audit/finding.ts'
import { diffLines } from './diff-lines.ts'
import { costLine, fixOf, membersHeading, placeOf, safetyLine, titleOf, type Group } from './groups.ts'
import { formatKey, shorten } from '../audit/keys/format.ts'
import { formatLocation } from '../audit/places/locations.ts'
import { inert } from './text.ts'

const MEMBERS_LISTED = 12

export type ExcerptOf = (location: Location, finding: Finding) => Excerpt | undefined

export function heading(text: string): string {
  return `${colors.bold(colors.cyan('[prefetch-guard]'))} ${inert(text)}`
}

export function prose(text: string): string {
  return inert(text).replace(/`[^`]*`/g, (code) => colors.cyan(code))
}

function codeFrame({ firstLine, lines }: Excerpt, { line, column }: Location): string[] {
  const source = '\n'.repeat(firstLine - 1) + lines.join('\n')
  const start = { line, column: Math.min(column, (lines[line - firstLine]?.length ?? 0) + 1) }
  return codeFrameColumns(source, { start }, { linesAbove: line - firstLine, linesBelow: lines.length }).split('\n')
}

function memberLines(group: Group): string[] {
  if (group.length === 1) return []
  const listed = group
    .slice(0, MEMBERS_LISTED)
    .map((finding) => `  ${inert(formatKey(finding.queryKey))} ${colors.dim(inert(placeOf(finding)))}`)
  const rest = group.length - listed.length
  return [`${membersHeading(group)}:`, ...listed, ...(rest > 0 ? [`  and ${rest} more`] : [])]
}

function colorDiffLine(line: string): string {
  if (line.startsWith('+')) return colors.green(line)
  return line.startsWith('-') ? colors.red(line) : colors.dim(line)
}

export function label(finding: Finding): string {
  const title = titleOf(finding)
  return colors.bold(finding.severity === 'error' ? colors.red(`✖ ${title}`) : colors.yellow(`▲ ${title}`))
}

function titleLine(finding: Finding): string {
  return `${label(finding)} ${inert(placeOf(finding))}`
}

/** One group on one line. `note` must be inert already. */
export function formatBriefly(group: Group, note = ''): string {
  const [finding] = group
  const others = group.length > 1 ? ` and ${group.length - 1} more` : ''
  return `${titleLine(finding)} ${colors.dim(`${inert(shorten(formatKey(finding.queryKey), 80))}${others}${note}`)}`
}

/** One group as a block of lines. `footer` lines must be inert already. */
export function formatGroup(group: Group, excerptOf: ExcerptOf, footer: string[] = []): string {
  const [finding] = group
  const { location, related, callers = [] } = finding
  const cost = costLine(group)
  const safety = safetyLine(finding)
  const excerpt = location && excerptOf(location, finding)
  const body = [
    prose(finding.message),
    ...(excerpt ? codeFrame(excerpt, location) : []),
    ...callers.map((caller) => colors.dim(inert(`Called from ${formatLocation(caller)}`))),
    ...(related ? [colors.dim(inert(`${related.label} ${formatLocation(related.location)}`))] : []),
    ...memberLines(group),
    ...(cost ? [colors.dim(cost)] : []),
    `${colors.green('Fix:')} ${prose(fixOf(group))}`,
    ...diffLines(finding).map(colorDiffLine),
    ...(safety ? [prose(safety)] : []),
    ...footer.map((line) => colors.dim(line)),
  ]
  return [titleLine(finding), ...body.map((line) => `  ${line}`)].join('\n')
}
