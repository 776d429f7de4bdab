import { getDescendants } from '../../analysis/syntax/ast.ts'
import type { SourceFile } from '../../analysis/syntax/source-file.ts'

/** How a file is written, so that new code can look as if it had always been there. */
export interface Style {
  quote: string
  semicolon: string
  indent: string
  lineEnd: string
  trailingComma: string
  width: number
  isTyped: boolean
}

const USUAL_WIDTHS = [80, 100, 120]

export function styleOf({ text, program, path }: SourceFile): Style {
  const nodes = getDescendants(program)
  const lines = text.split('\n').map((line) => line.trimEnd())
  const string = nodes.find(
    (node) => node.type === 'Literal' && typeof node.value === 'string' && node.parent?.type !== 'JSXAttribute',
  )
  const statement = nodes.find(({ type }) =>
    ['ImportDeclaration', 'ReturnStatement', 'ExpressionStatement'].includes(type),
  )
  const indented = lines.find((line) => line !== line.trimStart() && !line.trimStart().startsWith('*'))
  const commas = nodes.flatMap((node) => {
    const tail =
      node.type === 'ObjectExpression' && node.properties.length > 0
        ? text.slice(node.properties.at(-1)!.end, node.end)
        : ''
    return tail.includes('\n') ? [tail.trimStart().startsWith(',')] : []
  })
  // A formatter cannot break a long string or comment, so those say nothing about its width.
  const breakable = lines.filter((line) => !['"', "'", '`', '//', '* '].some((mark) => line.includes(mark)))
  const longest = breakable.reduce((most, line) => Math.max(most, line.length), 0)
  return {
    quote: string ? text[string.start]! : "'",
    semicolon: statement && text[statement.end - 1] === ';' ? ';' : '',
    indent: indented?.slice(0, indented.length - indented.trimStart().length) ?? '  ',
    lineEnd: text.includes('\r\n') ? '\r\n' : '\n',
    trailingComma: commas.length === 0 || commas.includes(true) ? ',' : '',
    width: USUAL_WIDTHS.find((width) => longest <= width) ?? USUAL_WIDTHS.at(-1)!,
    isTyped: path.endsWith('ts') || path.endsWith('tsx'),
  }
}
