import { formatDiffLines } from './diff-lines.ts'
import { formatCost, formatImpact, getGroupFix, formatPlace, formatSafety, formatTitle, type Group } from './groups.ts'
import { formatKey } from '../core/keys/format.ts'
import { formatLocation } from '../core/places/locations.ts'
import type { Excerpt } from '../core/finding.ts'
import { inert } from '../core/text.ts'

const MEMBERS_LISTED = 30

function chooseFence(text: string, shortest: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), shortest))
}

export function formatCode(text: string): string {
  const fence = chooseFence(text, 1)
  const padding = fence.length > 1 || text === '' ? ' ' : ''
  return `${fence}${padding}${inert(text)}${padding}${fence}`
}

function formatCodeBlock(language: string, lines: string[]): string {
  const source = lines.join('\n')
  const fence = chooseFence(source, 3)
  return `${fence}${language}\n${source}\n${fence}`
}

/** A message or a fix. Its backticks mark code, and everything else is plain text. */
export function formatProse(text: string): string {
  const escape = (plain: string): string => inert(plain).replace(/[\\&<>[\]*_~#@$]|:(?=\/\/)|(?<=www)\./gi, '\\$&')
  return text
    .split('`')
    .map((part, index) => (index % 2 ? formatCode(part) : escape(part)))
    .join('')
}

/** The cells must be Markdown already. */
export function formatTableRow(cells: string[]): string {
  // A backslash before a pipe would pair up with the pipe's own escape.
  return `| ${cells.map((cell) => cell.replace(/(\\?)\|/g, (_, slash: string) => `${slash && `${slash} `}\\|`)).join(' | ')} |`
}

export function groupAsMarkdown(group: Group, page: string, excerpt: Excerpt | undefined): string {
  const [finding] = group
  const cost = formatCost(group)
  const safety = formatSafety(finding)
  const diff = formatDiffLines(finding, Infinity)
  const facts = [
    `- Page: ${formatCode(page)}`,
    ...group
      .slice(0, MEMBERS_LISTED)
      .map((member) => `- ${formatCode(formatKey(member.queryKey))} at ${formatCode(formatPlace(member))}`),
    ...(finding.callers ?? []).map((caller) => `- Called from ${formatCode(formatLocation(caller))}`),
    ...(finding.related ? [`- ${finding.related.label} ${formatCode(formatLocation(finding.related.location))}`] : []),
    ...(finding.impact ? [`- Impact: ${formatImpact(group)}`] : []),
    ...(cost ? [`- ${cost}`] : []),
  ]
  return [
    `### ${formatTitle(finding)}`,
    formatProse(finding.message),
    facts.join('\n'),
    ...(excerpt ? [formatCodeBlock('tsx', excerpt.lines)] : []),
    `**Fix:** ${formatProse(getGroupFix(group))}`,
    ...(diff.length > 0 ? [formatCodeBlock('diff', diff)] : []),
    ...(safety ? [formatProse(safety)] : []),
  ].join('\n\n')
}
