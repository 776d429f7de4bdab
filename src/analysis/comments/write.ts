// Puts a `prefetch-guard-ignore` comment into a file. The result is read back, so a comment that would not hold is never written.
import { isUtf8 } from 'node:buffer'
import { findIgnoreComment, LONGEST_REASON } from '../../core/comments.ts'
import type { Location, RuleId } from '../../core/finding.ts'
import { getDescendants } from '../syntax/ast.ts'
import { encodeSource, parseSource, type SourceFile } from '../syntax/source-file.ts'
import { formatDirective } from './directive.ts'
import { createLineFinder, readComments } from './read.ts'

/** Another tool's comment about the line below it, which must stay just above that line. */
const ABOUT_NEXT_LINE = /^\s*\/[/*].*(next-line|@ts-(expect-error|ignore)|-ignore\b)/

/** The reason as one line. It throws if that would not do. */
export function validateReason(text: string): string {
  const reason = text.replace(/\s+/g, ' ').trim()
  if (reason === '') throw new Error('A comment needs a reason.')
  if (reason.length > LONGEST_REASON) throw new Error(`A reason may have ${LONGEST_REASON} characters at most.`)
  // Bundlers and frameworks look for such text anywhere in a file.
  if (/[\p{Cc}\u202a-\u202e\u2066-\u2069]|<\/?script|<!--|sourceMappingURL|sourceURL|@jsx|@vitest-/iu.test(reason))
    throw new Error('That reason holds text that a tool would take for code. Reword it.')
  return reason
}

/** The lines on which the code around `line` starts, nearest first. */
function listStartLines({ program, text }: SourceFile, line: number): number[] {
  const lineAt = createLineFinder(text)
  const spans = ({ start, end }: { start: number; end: number }): boolean =>
    lineAt(start) <= line && line <= lineAt(end - 1)
  const starts = getDescendants(program, spans)
    .filter((node) => node !== program && spans(node))
    .map(({ start }) => start)
    .filter((start) => /(^|[\r\n])[ \t]*$/.test(text.slice(Math.max(0, start - 200), start)))
  return [...new Set(starts.map(lineAt))].sort((a, b) => b - a)
}

function insertComment({ text }: SourceFile, line: number, directive: string): string {
  const lines = text.split(/(?<=\r\n|\r(?!\n)|\n)/)
  const [indent] = /^[ \t]*/.exec(lines[line - 1]!)!
  let index = line - 1
  while (index > 0 && ABOUT_NEXT_LINE.test(lines[index - 1]!)) index -= 1
  return lines.toSpliced(index, 0, `${indent}// ${directive}${/\r\n|\r|\n/.exec(text)?.[0] ?? '\n'}`).join('')
}

/** The file with a comment that silences `rule` at `location`. It throws the reason if there is no place for one. */
export function addComment(bytes: Buffer, location: Location, rule: RuleId, reason: string): Buffer {
  const { file: name, line } = location
  const isSilenced = (content: Buffer, at: number): boolean =>
    findIgnoreComment(rule, [{ ...location, line: at }], () => readComments(name, content)) !== undefined
  if (isSilenced(bytes, line)) return bytes
  if (!isUtf8(bytes)) throw new Error(`\`${name}\` is not UTF-8. Write the comment by hand.`)
  const file = parseSource(name, bytes)
  if (!file) throw new Error(`\`${name}\` could not be parsed. Write the comment by hand.`)
  for (const above of listStartLines(file, line)) {
    const written = encodeSource(file, insertComment(file, above, formatDirective(rule, reason)))
    if (isSilenced(written, line + 1)) return written
  }
  throw new Error(`No statement starts a line at or above \`${name}:${line}\`. Write the comment by hand.`)
}
