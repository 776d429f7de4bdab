import { codeFrameColumns } from '@babel/code-frame'
import colors from 'picocolors'
import type { Finding, Location, Excerpt } from '../audit/finding.ts'
import { fixOf, membersHeading, placeOf, titleOf, type Group } from './groups.ts'
import { formatKey } from '../audit/keys/format.ts'
import { formatLocation } from '../audit/locations.ts'

import { inert } from './text.ts'

const MEMBERS_LISTED = 30

export type ExcerptOf = (location: Location, finding: Finding) => Excerpt | undefined

export function heading(text: string): string {
  return `${colors.bold(colors.cyan('[prefetch-guard]'))} ${inert(text)}`
}

function prose(text: string): string {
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

/** One group as a block of lines. `footer` lines must be inert already. */
export function formatGroup(group: Group, excerptOf: ExcerptOf, footer: string[] = []): string {
  const [finding] = group
  const { severity, location, related, callers = [] } = finding
  const label = severity === 'error' ? colors.red(`✖ ${titleOf(finding)}`) : colors.yellow(`▲ ${titleOf(finding)}`)
  const excerpt = location && excerptOf(location, finding)
  const body = [
    prose(finding.message),
    ...(excerpt ? codeFrame(excerpt, location) : []),
    ...callers.map((caller) => colors.dim(inert(`Called from ${formatLocation(caller)}`))),
    ...(related ? [colors.dim(inert(`${related.label} ${formatLocation(related.location)}`))] : []),
    ...memberLines(group),
    `${colors.green('Fix:')} ${prose(fixOf(group))}`,
    ...footer.map((line) => colors.dim(line)),
  ]
  return [`${colors.bold(label)} ${inert(placeOf(finding))}`, ...body.map((line) => `  ${line}`)].join('\n')
}
