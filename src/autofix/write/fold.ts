import type { Node } from '../../analysis/syntax/ast.ts'
import { getText, parseSource } from '../../analysis/syntax/source-file.ts'
import { fits, indent, stacked } from './layout.ts'
import type { Style } from './style.ts'

/** `lead` and `tail` are what shares the node's first and last line. */
function foldNode(node: Node, lead: string, tail: string, room: number, style: Style): string {
  const code = getText(node)
  if (fits(lead + code + tail, room)) return lead + code
  const upTo = (inner: Node): string => lead + code.slice(0, inner.start - node.start)
  const each = (items: Node[]): string[] =>
    items.map((item) => foldNode(item, '', ',', room - style.indent.length, style))
  if (node.type === 'SpreadElement') return foldNode(node.argument, upTo(node.argument), tail, room, style)
  if (node.type === 'MemberExpression')
    return (
      foldNode(node.object, lead, code.slice(node.object.end - node.start) + tail, room, style) +
      code.slice(node.object.end - node.start)
    )
  if (node.type === 'Property' && !node.method) return foldNode(node.value, upTo(node.value), tail, room, style)
  if (node.type === 'ObjectExpression' && node.properties.length > 0)
    return stacked(`${lead}{`, each(node.properties), '}', style)
  const [first, last] = node.type === 'CallExpression' ? [node.arguments[0], node.arguments.at(-1)] : []
  if (node.type !== 'CallExpression' || !first || !last) return lead + code
  if (last.type === 'ObjectExpression') return `${foldNode(last, upTo(last), `)${tail}`, room, style)})`
  return stacked(upTo(first), each(node.arguments), ')', style)
}

/** Breaks a line that is too long at its objects and calls, as formatters do. The line is one entry of a list. */
function fold(code: string, isProperty: boolean, room: number, style: Style): string {
  if (code.length < room || code.includes('\n')) return code
  const file = parseSource('line.ts', Buffer.from(isProperty ? `({${code}})` : `(${code})`))
  const statement = file?.comments.length === 0 ? file.program.body[0] : undefined
  const outer = statement?.type === 'ExpressionStatement' ? statement.expression : undefined
  const inner = outer?.type === 'ParenthesizedExpression' ? outer.expression : undefined
  const node = isProperty && inner?.type === 'ObjectExpression' ? inner.properties[0] : inner
  return node ? foldNode(node, '', ',', room, style) : code
}

/** `callee(options)`, broken as a formatter would. */
export function layOutCall(callee: string, options: string | string[], room: number, style: Style): string {
  const line = `${callee}(${typeof options === 'string' ? options : `{ ${options.join(', ')} }`})`
  if (fits(line, room)) return line
  const inner = room + 1 - style.indent.length
  if (typeof options === 'string') return stacked(`${callee}(`, [fold(options, false, inner, style)], ')', style)
  return stacked(
    `${callee}({`,
    options.map((part) => fold(part, true, inner, style)),
    '})',
    style,
  )
}

/** `a && b && code`, on one line or a line each. */
export function guarded(conditions: string[], code: (room: number) => string, room: number, style: Style): string {
  const line = [...conditions, code(Infinity)].join(' && ')
  if (conditions.length === 0) return code(room)
  return fits(line, room) ? line : indent([...conditions, code(room - style.indent.length)].join(' &&\n'), style.indent)
}
