import { getDescendants } from '../../analysis/syntax/ast.ts'
import type { SourceFile } from '../../analysis/syntax/source-file.ts'

/** How a file is written, so that new code can look as if it had always been there. */
export interface Style {
  quote: string
  semicolon: string
  indent: string
  lineEnd: string
  isTyped: boolean
}

export function getStyle({ text, program, path }: SourceFile): Style {
  const nodes = getDescendants(program)
  const lines = text.split('\n').map((line) => line.trimEnd())
  const string = nodes.find(
    (node) => node.type === 'Literal' && typeof node.value === 'string' && node.parent?.type !== 'JSXAttribute',
  )
  const statement = nodes.find(({ type }) =>
    ['ImportDeclaration', 'ReturnStatement', 'ExpressionStatement'].includes(type),
  )
  const indented = lines.find((line) => line !== line.trimStart() && !line.trimStart().startsWith('*'))
  return {
    quote: string ? text[string.start]! : "'",
    semicolon: statement && text[statement.end - 1] === ';' ? ';' : '',
    indent: indented?.slice(0, indented.length - indented.trimStart().length) ?? '  ',
    lineEnd: text.includes('\r\n') ? '\r\n' : '\n',
    isTyped: path.endsWith('ts') || path.endsWith('tsx'),
  }
}
