import { diffLines } from './diff-lines.ts'
import { costLine, fixOf, placeOf, safetyLine, titleOf, type Group } from './groups.ts'
import { formatKey } from '../audit/keys/format.ts'
import { formatLocation } from '../audit/places/locations.ts'
import type { Excerpt } from '../audit/finding.ts'
import { inert } from './text.ts'

const MEMBERS_LISTED = 30

function fenceFor(text: string, shortest: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), shortest))
}

export function code(text: string): string {
  const fence = fenceFor(text, 1)
  const padding = fence.length > 1 || text === '' ? ' ' : ''
  return `${fence}${padding}${inert(text)}${padding}${fence}`
}

function codeBlock(language: string, lines: string[]): string {
  const source = lines.join('\n')
  const fence = fenceFor(source, 3)
  return `${fence}${language}\n${source}\n${fence}`
}

/** A message or a fix. Its backticks mark code, and everything else is plain text. */
export function prose(text: string): string {
  const escape = (plain: string): string => inert(plain).replace(/[\\&<>[\]*_~#@$]|:(?=\/\/)|(?<=www)\./gi, '\\$&')
  return text
    .split('`')
    .map((part, index) => (index % 2 ? code(part) : escape(part)))
    .join('')
}

/** The cells must be Markdown already. */
export function tableRow(cells: string[]): string {
  // A backslash before a pipe would pair up with the pipe's own escape.
  return `| ${cells.map((cell) => cell.replace(/(\\?)\|/g, (_, slash: string) => `${slash && `${slash} `}\\|`)).join(' | ')} |`
}

export function groupAsMarkdown(group: Group, page: string, excerpt: Excerpt | undefined): string {
  const [finding] = group
  const cost = costLine(group)
  const safety = safetyLine(finding)
  const diff = diffLines(finding, Infinity)
  const facts = [
    `- Page: ${code(page)}`,
    ...group
      .slice(0, MEMBERS_LISTED)
      .map((member) => `- ${code(formatKey(member.queryKey))} at ${code(placeOf(member))}`),
    ...(finding.callers ?? []).map((caller) => `- Called from ${code(formatLocation(caller))}`),
    ...(finding.related ? [`- ${finding.related.label} ${code(formatLocation(finding.related.location))}`] : []),
    ...(cost ? [`- ${cost}`] : []),
  ]
  return [
    `### ${titleOf(finding)}`,
    prose(finding.message),
    facts.join('\n'),
    ...(excerpt ? [codeBlock('tsx', excerpt.lines)] : []),
    `**Fix:** ${prose(fixOf(group))}`,
    ...(diff.length > 0 ? [codeBlock('diff', diff)] : []),
    ...(safety ? [prose(safety)] : []),
  ].join('\n\n')
}
