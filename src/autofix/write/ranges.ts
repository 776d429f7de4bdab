// Text in, text out. New code is made flush left, with `\n`, and takes its indentation where it is put.
import type { Range } from '../../analysis/file-edit.ts'
import { jsTokens } from '../../analysis/lazy.ts'
import type { Node } from '../../analysis/syntax/ast.ts'
import { getFile, getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'

export function replace({ start, end }: Pick<Range, 'start' | 'end'>, text: string): Range {
  return { start, end, text }
}

export function insert(at: number, text: string): Range {
  return { start: at, end: at, text }
}

export function insertItem(at: number, text: string): Range {
  return { ...insert(at, text), isItem: true }
}

export const isSameRange = (a: Range, b: Range): boolean => a.start === b.start && a.end === b.end && a.text === b.text

/** At one place the items come first, and in order, so that a sorted list stays sorted. */
function compareRanges(a: Range, b: Range): number {
  const byItem = a.isItem && b.isItem ? a.text.localeCompare(b.text, 'en') : Number(!a.isItem) - Number(!b.isItem)
  return a.start - b.start || a.end - b.end || byItem
}

export function applyRanges(text: string, ranges: Range[], start = 0, end = text.length): string {
  let [result, from] = ['', start]
  for (const range of ranges.toSorted(compareRanges)) {
    if (range.start < from) refuse('two changes would overlap')
    result += text.slice(from, range.start) + range.text
    from = range.end
  }
  return result + text.slice(from, end)
}

function getLineStart({ text }: SourceFile, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1
}

export function getIndentation(node: Node): string {
  const file = getFile(node)
  return /^\s*/.exec(file.text.slice(getLineStart(file, node.start), node.start))![0]
}

/** Changes every line but the first. Those inside a template literal are data, and stay. */
function mapLines(code: string, change: (line: string) => string): string {
  const lines = ['']
  for (const { type, value } of jsTokens()(code.replaceAll('\r\n', '\n'))) {
    const [first, ...rest] = type.includes('Template') || type === 'StringLiteral' ? [value] : value.split('\n')
    lines.push(lines.pop()! + first, ...rest)
  }
  return lines.map((line, index) => (index === 0 || line === '' ? line : change(line))).join('\n')
}

export function indent(code: string, by: string): string {
  return mapLines(code, (line) => by + line)
}

export function dedent(code: string, by: string): string {
  return mapLines(code, (line) => (line.startsWith(by) ? line.slice(by.length) : line))
}

/** A node's source, flush left. */
export function getCode(node: Node): string {
  return dedent(getText(node), getIndentation(node))
}

/** Where a statement or list item begins, counting the comments on the lines above it. */
export function startWithComments(node: Node): number {
  const file = getFile(node)
  let { start } = node
  for (const comment of file.comments.toReversed()) {
    if (comment.end > start) continue
    const gap = file.text.slice(comment.end, start)
    const isOwnLine = file.text.slice(getLineStart(file, comment.start), comment.start).trim() === ''
    if (gap.trim() !== '' || gap.split('\n').length > 2 || !isOwnLine) break
    start = comment.start
  }
  return start
}

/** The end of the line, if only a comma or a comment follows on it. */
export function endWithComment(node: Node): number {
  const { text, comments } = getFile(node)
  const newline = text.indexOf('\n', node.end)
  const end = newline < 0 ? text.length : text[newline - 1] === '\r' ? newline - 1 : newline
  const comment = comments.find(({ start }) => start >= node.end && start < end)
  const isLast =
    ['', ','].includes(text.slice(node.end, comment?.start ?? end).trim()) && (comment?.end ?? end) >= end - 1
  return isLast ? Math.max(end, comment?.end ?? end) : node.end
}

export function removeWithComments(statement: Node): Range {
  const whole = remove(statement)
  return { ...whole, start: whole.start - (statement.start - startWithComments(statement)) }
}

/** Takes the node's whole lines if it has them to itself. Comments above it stay. */
export function remove(node: Node): Range {
  const file = getFile(node)
  const [start, end] = [getLineStart(file, node.start), endWithComment(node)]
  const next = file.text.indexOf('\n', end) + 1
  const isAlone =
    file.text.slice(start, node.start).trim() === '' && next > 0 && file.text.slice(end, next).trim() === ''
  if (!isAlone) return replace(node, '')
  const after = file.text.indexOf('\n', next) + 1
  const before = file.text.slice(getLineStart(file, Math.max(start - 1, 0)), start).trim()
  const leavesGap =
    after > 0 && file.text.slice(next, after).trim() === '' && (start === 0 || before === '' || before.endsWith('{'))
  return { start, end: leavesGap ? after : next, text: '' }
}
