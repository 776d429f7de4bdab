// The parser is native code. Deep nesting overflows its stack and takes the process with it, so it is measured first.
import { jsTokens } from './lazy.ts'

export const MOST_BYTES = 1_000_000
export const MOST_LEVELS = 500

/** What an open bracket costs the parser's stack, in tokens. It overflows at several times the budget. */
const BRACKET = 4
const BUDGET = 3000
const OPENERS = new Set(['(', '[', '{'])
const CLOSERS = new Set([')', ']', '}'])

/** Counts the open brackets and tags, and the tokens of each unfinished expression, since any of them may nest. */
export function mayOverflowParser(code: string, jsx: boolean): boolean {
  if (code.length * BRACKET <= BUDGET) return false
  const starts = [0]
  let depth = 0
  let previous = ''
  let mayHaveEnded = false
  const open = (): void => void starts.push((depth += BRACKET))
  const close = (): void => void (starts.length > 1 && (depth = starts.pop()! - BRACKET))
  for (const { type, value } of jsTokens()(code, { jsx: jsx as true })) {
    if (type === 'LineTerminatorSequence') mayHaveEnded ||= /[\w$)\]}'"`>]$/.test(previous) && previous !== '=>'
    if (type === 'LineTerminatorSequence' || type === 'WhiteSpace' || type.endsWith('Comment')) continue
    const startsAnew = previous === ',' || (mayHaveEnded && type === 'IdentifierName')
    if (startsAnew && value !== 'else' && previous !== 'else') depth = starts.at(-1)!
    if (type === 'JSXPunctuator') {
      if (value === '<' || value === '{') open()
      if (value === '/' || value === '}') close()
      if (value === '/' && previous === '<') close()
    } else if (type === 'TemplateHead' || (type === 'Punctuator' && OPENERS.has(value))) open()
    else if (!type.startsWith('JSX')) {
      if (type === 'TemplateTail' || (type === 'Punctuator' && CLOSERS.has(value))) close()
      depth += 1
    }
    if (depth > BUDGET) return true
    previous = value
    mayHaveEnded = value === ';' || value === '}'
  }
  return false
}
