import type { Node } from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { applySplices, replacing } from './layout.ts'

const LONGEST_QUOTE = 120

/** Code on one line, in backticks. */
export function quote(node: Node): string {
  const { text, comments } = getFile(node)
  const inside = comments.filter(({ start, end }) => start >= node.start && end <= node.end)
  const code = applySplices(
    text,
    inside.map((comment) => replacing(comment, '')),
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
  return `\`${line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE)}…` : line}\``
}
