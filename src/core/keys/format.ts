import type { Json, QueryKey } from '../events.ts'
import { redactKey, redactText } from './redact.ts'

const LONGEST_KEY = 240
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/

// Backticks are escaped because messages use them to mark code.
function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"')
  return `'${escaped.replaceAll("'", "\\'").replaceAll('`', '\\x60')}'`
}

/** The value as JavaScript source. */
export function literal(value: Json): string {
  if (typeof value === 'string') return quote(value)
  if (typeof value !== 'object' || value === null) return String(value)
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  const fields = Object.entries(value).map(
    ([name, inner]) => `${IDENTIFIER.test(name) ? name : quote(name)}: ${literal(inner)}`,
  )
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}'
}

export function shorten(text: string, length = LONGEST_KEY): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}

/** The key as it may be shown: source text, without credentials, and short enough to read. */
export function formatKey(key: QueryKey): string {
  return shorten(literal(redactKey(key)))
}

export function formatPath(path: readonly (string | number)[]): string {
  return path
    .map((step) => (typeof step === 'string' ? redactText(step) : step))
    .map((step) => (typeof step === 'string' && IDENTIFIER.test(step) ? `.${step}` : `[${literal(step)}]`))
    .join('')
}
