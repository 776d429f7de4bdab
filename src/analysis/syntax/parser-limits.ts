// The parser is native code. Deep nesting overflows its stack and takes the process with it, so it is measured first.
import { jsTokens } from '../lazy.ts'

/** A generated API client can pass 1 MB. */
export const MAX_BYTES = 2_000_000
export const MAX_DEPTH = 500

/** What an open bracket costs the parser's stack, in tokens. It overflows at several times the budget. */
const BRACKET = 4
const BUDGET = 3000
const OPENERS = new Set(['(', '[', '{'])
const CLOSERS = new Set([')', ']', '}'])

/** What follows these belongs to them, even on a new line. */
const AWAITS_MORE = /^(=>|else|do|new|typeof|void|delete|await|yield|in|instanceof|as|keyof|extends)$/

/** Counts the open brackets and tags, and the tokens of each unfinished expression, since any of them may nest. */
export function mayOverflowParser(code: string, jsx: boolean): boolean {
  if (code.length * BRACKET <= BUDGET) return false
  const levels = [{ start: 0, angles: 0, isHead: false }]
  let depth = 0
  let previous = ''
  let canEnd = false
  let hasEnded = false
  const open = (): void =>
    void levels.push({ start: (depth += BRACKET), angles: 0, isHead: /^(if|for|while)$/.test(previous) })
  const close = (): void => void (levels.length > 1 && (depth = levels.pop()!.start - BRACKET))
  for (const { type, value } of jsTokens()(code, { jsx: jsx as true })) {
    if (type === 'LineTerminatorSequence') hasEnded ||= canEnd
    if (type === 'LineTerminatorSequence' || type === 'WhiteSpace' || type.endsWith('Comment')) continue
    const level = levels.at(-1)!
    if (hasEnded && type === 'IdentifierName' && value !== 'else') [depth, level.angles] = [level.start, 0]
    // Type arguments have commas too, and their brackets look like operators.
    if (previous === ',') depth = level.start + level.angles * BRACKET
    if (type === 'JSXPunctuator') {
      if (value === '<' || value === '{') open()
      if (value === '/' || value === '}') close()
      if (value === '/' && previous === '<') close()
    } else if (type === 'TemplateHead' || (type === 'Punctuator' && OPENERS.has(value))) open()
    else if (!type.startsWith('JSX')) {
      if (type === 'TemplateTail' || (type === 'Punctuator' && CLOSERS.has(value))) close()
      if (/^(<|>+)$/.test(value)) level.angles = Math.max(level.angles + (value === '<' ? 1 : -value.length), 0)
      depth += 1
    }
    if (depth > BUDGET) return true
    previous = value
    canEnd = /[\w$)\]}'"`>]/.test(value.at(-1)!) && !AWAITS_MORE.test(value) && !(value === ')' && level.isHead)
    hasEnded = value === ';' || value === '}'
  }
  return false
}
