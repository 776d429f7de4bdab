import type { Json, QueryKey } from '../events.ts'
import { findCredentials, hasCredentialPart, isCredentialName, isUnlikeAName } from './credentials.ts'

export const REDACTED = '[redacted]'

/** Hides the credentials and e-mail addresses in a URL, an error message or a line of source. */
export function redactText(text: string): string {
  let shown = ''
  let next = 0
  for (const [start, end] of findCredentials(text).sort(([a], [b]) => a - b)) {
    if (end <= Math.max(start, next)) continue
    if (start > next || shown === '') shown += text.slice(next, start) + REDACTED
    next = end
  }
  return shown + text.slice(next)
}

const namesCredential = (value: Json | undefined): value is string =>
  typeof value === 'string' && /^[\w-]{1,40}$/.test(value) && isCredentialName(value)

/** `isPair` says that the list is an entry of another, as a header is, and not a path such as `['auth', 'user']`. */
function redactList(list: readonly Json[], isPair: boolean, isKey = false): Json[] {
  return list.map((item, index) => {
    const isNamed = namesCredential(list[index - 1])
    if (isNamed && typeof item === 'string' && (isPair || isUnlikeAName(item))) return REDACTED
    return Array.isArray(item) ? redactList(item, item.length === 2 && !(isKey && index === 0)) : redactValue(item)
  })
}

function redactValue(value: Json, name = ''): Json {
  // `{ auth: true }` gives nothing away.
  if (typeof value === 'boolean' || value === null ? hasCredentialPart(name) : name && isCredentialName(name))
    return REDACTED
  if (typeof value === 'string') return redactText(value)
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return redactList(value, false)
  const fields = Object.entries(value)
  // As in `{ name: 'cookie', value }`.
  const label = fields.find(([field, inner]) => (field === 'name' || field === 'key') && namesCredential(inner))?.[1]
  return Object.fromEntries(
    fields.map(([field, inner]) => [
      redactText(field),
      redactValue(inner, field === 'value' ? `${label ?? ''}` : field),
    ]),
  )
}

export function redactKey(key: QueryKey): QueryKey {
  return redactList(key, false, true)
}

/** What stands at a path of a key, as it may be shown. Whether it is hidden depends on what is around it. */
export function redactPart(key: QueryKey, path: readonly (string | number)[]): Json {
  return path.reduce<Json>(
    (part, step) => (part === REDACTED ? part : Object(part)[typeof step === 'string' ? redactText(step) : step]),
    redactKey(key),
  )
}

/** The texts in `value` that `shown` hides. */
function listHidden(value: Json, shown: Json | undefined): string[] {
  if (value === shown) return []
  if (typeof value === 'string')
    return shown === REDACTED ? [value] : findCredentials(value).map((range) => value.slice(...range))
  if (typeof value !== 'object' || value === null) return []
  return Object.entries(value).flatMap(([field, inner]) =>
    listHidden(inner, shown === REDACTED ? shown : Object(shown)[field]),
  )
}

/** An error may repeat a key's credential without naming it. */
export function redactError(message: string, key: QueryKey): string {
  const secrets = listHidden(key, redactKey(key)).filter((secret) => secret.length >= 4)
  const spellings = secrets.flatMap((secret) => [
    secret,
    JSON.stringify(secret).slice(1, -1),
    new URLSearchParams({ '': secret }).toString().slice(1),
    // A lone surrogate would make this throw.
    encodeURIComponent(secret.replace(/\p{Cs}/gu, '')),
  ])
  const longestFirst = [...new Set(spellings)].filter(Boolean).sort((a, b) => b.length - a.length)
  const hidden = longestFirst.filter((secret) => !REDACTED.includes(secret))
  return redactText(hidden.reduce((text, secret) => text.replaceAll(secret, REDACTED), message))
}
