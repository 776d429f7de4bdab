import type { Node } from '../analysis/syntax/ast.ts'
import { getFile } from '../analysis/syntax/source-file.ts'
import { applyRanges, replace } from './write/ranges.ts'

const LONGEST_QUOTE = 400

/** Code on one line, in backticks. A part of it could not be copied, so what is too long is named by its line. */
export function quote(node: Node): string {
  const { text, comments } = getFile(node)
  const inside = comments.filter(({ start, end }) => start >= node.start && end <= node.end)
  const code = applyRanges(
    text,
    inside.map((comment) => replace(comment, '')),
    node.start,
    node.end,
  )
  const line = code
    .split('\n')
    .map((part) => part.trim())
    .join(' ')
    .replaceAll(', }', ' }')
    .replaceAll(', )', ')')
    .replaceAll('( ', '(')
    .replaceAll('`', "'")
  return line.length > LONGEST_QUOTE
    ? `the code from line ${text.slice(0, node.start).split('\n').length}`
    : `\`${line}\``
}
