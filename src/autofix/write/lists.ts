// Adding to and taking from the bracketed lists of arrays, objects, patterns and imports.
import type { Node } from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import {
  endWithComment,
  indent,
  indentationAt,
  indentationOf,
  inserting,
  lineStart,
  removing,
  replacing,
  startWithComments,
  type Splice,
} from './layout.ts'
import type { Style } from './style.ts'

/** New items, by the index of the existing item that they go before. */
export type Additions = [index: number, code: string][]

function itemsOf(list: Node): Node[] {
  if (list.type === 'ImportDeclaration') return list.specifiers.filter(({ type }) => type === 'ImportSpecifier')
  if ('properties' in list) return list.properties
  return 'elements' in list ? list.elements.filter((item) => item !== null) : []
}

function bracketsOf(list: Node): [open: number, close: number] {
  const { text } = getFile(list)
  if (list.type === 'ImportDeclaration')
    return [text.indexOf('{', list.start), text.lastIndexOf('}', list.source.start)]
  const end = 'typeAnnotation' in list && list.typeAnnotation ? list.typeAnnotation.start : list.end
  return [list.start, text.lastIndexOf(text[list.start] === '{' ? '}' : ']', end - 1)]
}

function addLines(items: Node[], additions: Additions): Splice[] {
  const last = items.at(-1)!
  const pad = indentationOf(last)
  const hasComma = getFile(last).text.slice(last.end).trimStart().startsWith(',')
  const appended = additions.filter(([index]) => index >= items.length).map(([, code]) => code)
  const inserted = additions.flatMap(([index, code]) =>
    items[index] ? inserting(startWithComments(items[index]), `${indent(code, pad)},\n${pad}`) : [],
  )
  if (appended.length === 0) return inserted
  const lines = indent(`\n${appended.join(',\n')}${hasComma ? ',' : ''}`, pad)
  const end = Math.max(endWithComment(last), hasComma ? getFile(last).text.indexOf(',', last.end) + 1 : 0)
  return [...inserted, inserting(last.end, hasComma ? '' : ','), inserting(end, lines)]
}

export function addToList(list: Node, additions: Additions, style: Style, { stack = false } = {}): Splice[] {
  const file = getFile(list)
  const items = itemsOf(list)
  const [open, close] = bracketsOf(list)
  if (items[0] && file.text.slice(open, items[0].start).includes('\n')) return addLines(items, additions)

  const lineEnd = file.text.indexOf('\n', close)
  const length = (lineEnd < 0 ? file.text.length : lineEnd) - lineStart(file, open)
  const added = additions.map(([, code]) => `, ${code}`).join('')
  const isInline =
    !stack && !(file.text.slice(open, close) + added).includes('\n') && length + added.length <= style.width
  const outer = indentationAt(file, open)
  const pad = outer + style.indent
  const space = file.text[open] === '{' && (!items[0] || items[0].start > open + 1) ? ' ' : ''
  const [first, between, last] = isInline
    ? [space, ', ', space]
    : [`\n${pad}`, `,\n${pad}`, `${style.trailingComma}\n${outer}`]
  // Only the gaps are rewritten, so that other changes can be made inside the items.
  const gaps = [...items, undefined].map((item, index) => {
    const [start, end] = [items[index - 1]?.end ?? open + 1, item?.start ?? close]
    const codes = additions.filter(([at]) => at === index).map(([, code]) => indent(code, pad))
    const comments = file.comments.filter((comment) => comment.start >= start && comment.end <= end)
    const kept = comments.map(
      (comment) => ` ${file.text.slice(comment.start, comment.end)}${comment.type === 'Line' ? '\n' : ''}`,
    )
    const joined = [...(index > 0 ? [''] : []), ...codes, ...(item ? [''] : [])].join(between)
    return replacing({ start, end }, `${kept.join('')}${index === 0 ? first : ''}${joined}${item ? '' : last}`)
  })
  const shifted = items.flatMap((item) => {
    const code = file.text.slice(item.start, item.end)
    return code.includes('\n') ? replacing(item, indent(code, style.indent)) : []
  })
  return [...gaps, ...shifted]
}

export function removeFromList(item: Node): Splice {
  const whole = removing(item)
  if (whole.start < item.start || whole.end > item.end) return whole
  const items = itemsOf(item.parent!)
  const index = items.indexOf(item)
  const [open, close] = bracketsOf(item.parent!)
  if (items.length === 1) return replacing({ start: open + 1, end: close }, '')
  const next = items[index + 1]
  return replacing(next ? { start: item.start, end: next.start } : { start: items[index - 1]!.end, end: item.end }, '')
}
