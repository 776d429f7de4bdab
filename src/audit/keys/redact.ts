import type { Json, QueryKey } from '../events.ts'

const REDACTED = '[redacted]'
const CREDENTIAL = String.raw`(?:cookie|authorization|token|secret|passw(?:or)?d|api[-_ ]?key)`
const CREDENTIAL_NAME = new RegExp(CREDENTIAL, 'i')
const PARAMETER = new RegExp(String.raw`(${CREDENTIAL}[\w.%[\]-]{0,40}=)[^&#\s"'\x60]+`, 'gi')
const QUOTED_FIELD = new RegExp(
  String.raw`(${CREDENTIAL}[\w-]{0,40}["']?\s{0,4}[:=]\s{0,4})(["'\x60])(?:\\.|(?!\2)[^\\])*\2`,
  'gi',
)
const AUTH_SCHEME = /\b(Bearer )[\w.~+/=-]{6,}/g
const URL_PASSWORD = /(:\/\/[^/\s:@]{1,100}:)[^/\s@]{1,200}@/g

export function isCredentialName(name: string): boolean {
  return CREDENTIAL_NAME.test(name)
}

/** Hides the credentials in a URL, an error message or a line of source. */
export function redactText(text: string): string {
  return text
    .replace(QUOTED_FIELD, `$1$2${REDACTED}$2`)
    .replace(AUTH_SCHEME, `$1${REDACTED}`)
    .replace(PARAMETER, `$1${REDACTED}`)
    .replace(URL_PASSWORD, `$1${REDACTED}@`)
}

export function redactValue(value: Json, name = ''): Json {
  if (isCredentialName(name)) return REDACTED
  if (typeof value === 'string') return redactText(value)
  if (typeof value !== 'object' || value === null) return value
  if (!Array.isArray(value)) {
    return Object.fromEntries(Object.entries(value).map(([field, inner]) => [field, redactValue(inner, field)]))
  }
  return value.map((inner: Json) => redactValue(inner))
}

export function redactKey(key: QueryKey): QueryKey {
  return key.map((part) => redactValue(part))
}

function credentialsIn(value: Json, inside = false): string[] {
  if (typeof value === 'string') return inside && value.length >= 4 ? [value] : []
  if (typeof value !== 'object' || value === null) return []
  return Object.entries(value).flatMap(([field, inner]) => credentialsIn(inner, inside || isCredentialName(field)))
}

/** An error may repeat a key's credential without naming it. */
export function redactError(message: string, key: QueryKey): string {
  return redactText(credentialsIn(key).reduce((text, secret) => text.replaceAll(secret, REDACTED), message))
}
