// Adding to and taking from the bracketed lists of arrays, objects, patterns and imports.
import type { Range } from '../../analysis/file-edit.ts'
import type { Node } from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import {
  endWithComment,
  indent,
  getIndentation,
  insert,
  insertItem,
  remove,
  replace,
  startWithComments,
} from './ranges.ts'

/** New items, by the index of the existing item that they go before. */
export type Additions = [index: number, code: string][]

function listItems(list: Node): Node[] {
  if (list.type === 'ImportDeclaration') return list.specifiers.filter(({ type }) => type === 'ImportSpecifier')
  if ('properties' in list) return list.properties
  return 'elements' in list ? list.elements.filter((item) => item !== null) : []
}

function findBrackets(list: Node): [open: number, close: number] {
  const { text } = getFile(list)
  if (list.type === 'ImportDeclaration')
    return [text.indexOf('{', list.start), text.lastIndexOf('}', list.source.start)]
  const end = 'typeAnnotation' in list && list.typeAnnotation ? list.typeAnnotation.start : list.end
  return [list.start, text.lastIndexOf(text[list.start] === '{' ? '}' : ']', end - 1)]
}

function addLines(items: Node[], additions: Additions, add: typeof insert): Range[] {
  const last = items.at(-1)!
  const pad = getIndentation(last)
  const hasComma = getFile(last).text.slice(last.end).trimStart().startsWith(',')
  const appended = additions.filter(([index]) => index >= items.length).map(([, code]) => code)
  const inserted = additions.flatMap(([index, code]) =>
    items[index] ? add(startWithComments(items[index]), `${indent(code, pad)},\n${pad}`) : [],
  )
  if (appended.length === 0) return inserted
  const end = Math.max(endWithComment(last), hasComma ? getFile(last).text.indexOf(',', last.end) + 1 : 0)
  if (hasComma) return [...inserted, ...appended.map((code) => add(end, indent(`\n${code},`, pad)))]
  return [...inserted, insert(last.end, ','), insert(end, indent(`\n${appended.join(',\n')}`, pad))]
}

export function removeFromList(item: Node): Range {
  const whole = remove(item)
  if (whole.start < item.start || whole.end > item.end) return whole
  const items = listItems(item.parent!)
  const index = items.indexOf(item)
  const [open, close] = findBrackets(item.parent!)
  if (items.length === 1) return replace({ start: open + 1, end: close }, '')
  const next = items[index + 1]
  return replace(next ? { start: item.start, end: next.start } : { start: items[index - 1]!.end, end: item.end }, '')
}

/** Keeps to the list's own layout: an item on each line, or all on one while they fit on one. */
export function addToList(list: Node, additions: Additions, step = '  '): Range[] {
  const items = listItems(list)
  const [open, close] = findBrackets(list)
  if (
    list.type === 'ObjectExpression' &&
    additions.some(([, code]) => code.includes('\n')) &&
    !getText(list).includes('\n')
  ) {
    const lines = [...items, undefined].flatMap((item, at) => [
      ...additions.filter(([index]) => index === at).map(([, code]) => code),
      ...(item ? [getText(item)] : []),
    ])
    return [replace(list, indent(`{${indent(`\n${lines.join(',\n')},`, step)}\n}`, getIndentation(list)))]
  }
  // Two entries of an object may have one name.
  const add = 'properties' in list ? insert : insertItem
  if (!items[0]) return [{ start: open + 1, end: close, text: ` ${additions.map(([, code]) => code).join(', ')} ` }]
  if (getFile(list).text.slice(open, items[0].start).includes('\n')) return addLines(items, additions, add)
  return additions.map(([index, code]) => {
    const indented = indent(code, getIndentation(list))
    return items[index] ? add(items[index].start, `${indented}, `) : add(items.at(-1)!.end, `, ${indented}`)
  })
}
