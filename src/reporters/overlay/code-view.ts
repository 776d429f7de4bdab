// Code for the overlay, cut into coloured tokens here so that the page needs no tokeniser.
import { diffArrays, parsePatch, type StructuredPatchHunk } from 'diff'
import jsTokens from 'js-tokens'
import type { Excerpt } from '../../core/finding.ts'
import type { CodeLine, FileDiff, Token, Tone } from '../../core/protocol/view.ts'
import { inert } from '../../core/text.ts'

const CONTEXT = 2
const KEYWORDS = new Set(
  `as async await break case catch class const continue default else export extends finally for from function if import
  in instanceof interface let new of return satisfies switch throw try type typeof var void while yield`.split(/\s+/),
)
const CONSTANTS = new Set(['true', 'false', 'null', 'undefined'])

type Lexeme = { type: string; value: string }

function getTone({ type, value }: Lexeme, previous?: Lexeme, next?: Lexeme): Tone | undefined {
  if (type.endsWith('Comment')) return 'comment'
  if (/String|Template|RegularExpression/.test(type)) return 'string'
  if (type === 'NumericLiteral' || CONSTANTS.has(value)) return 'constant'
  if (type === 'JSXIdentifier') return previous?.type === 'WhiteSpace' ? 'constant' : 'call'
  if (type !== 'IdentifierName') return undefined
  if (KEYWORDS.has(value) && previous?.value !== '.' && next?.value !== ':') return 'keyword'
  return next?.value === '(' ? 'call' : undefined
}

/** The lines are read together, since a comment or a template may span several. */
function tokenise(lines: string[]): Token[][] {
  const lexemes = [...jsTokens(lines.join('\n'), { jsx: true })]
  const rows: Token[][] = [[]]
  lexemes.forEach((lexeme, index) => {
    const tone = getTone(lexeme, lexemes[index - 1], lexemes[index + 1])
    lexeme.value.split('\n').forEach((text, part) => {
      if (part > 0) rows.push([])
      const row = rows.at(-1)!
      const last = row.at(-1)
      if (last && last.tone === tone) last.text += text
      else if (text) row.push({ text, tone })
    })
  })
  return rows
}

function dedent(lines: string[]): string[] {
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)))
  return lines.map((line) => line.slice(indent))
}

/** Keeps little context around the lines that matter, and none that is blank at an end. */
function trim(rows: CodeLine[]): CodeLine[] {
  const matters = ({ kind }: CodeLine): boolean => kind !== undefined
  const near = rows.slice(Math.max(0, rows.findIndex(matters) - CONTEXT), rows.findLastIndex(matters) + CONTEXT + 1)
  const isShown = (row: CodeLine): boolean => matters(row) || row.tokens.length > 0
  return near.slice(near.findIndex(isShown), near.findLastIndex(isShown) + 1)
}

export function viewExcerpt({ firstLine, lines }: Excerpt, marked: number): CodeLine[] {
  const rows = tokenise(dedent(lines)).map((tokens, index): CodeLine => {
    const number = firstLine + index
    return { number, tokens, kind: number === marked ? 'marked' : undefined }
  })
  return trim(rows)
}

function viewHunk({ newStart, lines }: StructuredPatchHunk): CodeLine[] {
  const rows = lines.filter((line) => !line.startsWith('\\'))
  const clean = (line: string): string =>
    line
      .replace(/^\uFEFF|\r$/g, '')
      .split('\t')
      .map(inert)
      .join('\t')
  const texts = dedent(rows.map((line) => clean(line.slice(1))))
  const [before, after] = ['+', '-'].map((other) => tokenise(texts.filter((_, index) => rows[index]![0] !== other)))
  let number = newStart
  return rows.map(([sign]): CodeLine => {
    const old = sign === '+' ? undefined : before!.shift()
    if (sign === '-') return { kind: 'removed', tokens: old! }
    return { kind: sign === '+' ? 'added' : undefined, number: number++, tokens: after!.shift()! }
  })
}

export function viewDiff(diff: string): FileDiff[] {
  return parsePatch(diff).map(({ newFileName = '', hunks }) => ({
    file: newFileName.replace(/^b\//, ''),
    hunks: hunks.map(viewHunk).map(trim),
  }))
}

/** Two keys as source text, each with the parts that the other lacks marked. */
export function viewKeys(first: string, second: string): [Token[], Token[]] {
  const pieces = (text: string): string[] => Array.from(jsTokens(text), ({ value }) => value)
  const parts = diffArrays(pieces(first), pieces(second))
  const without = (other: 'added' | 'removed'): Token[] =>
    parts
      .filter((part) => !part[other])
      .map(({ value, added, removed }) => ({ text: value.join(''), tone: added || removed ? 'differs' : undefined }))
  return [without('added'), without('removed')]
}
