import { isCredentialName } from '../keys/credentials.ts'

const SHORTEST = 12
/** Enough of a secret to know it by, where a key or a message has cut it short. */
const OPENING = 16
const NAMES_A_SECRET = /sess|token|auth|jwt|sid|secret|key/i
/** These are meant to be put in the page. */
const FOR_THE_PAGE = /[cx]srf|nonce/i
const ADDRESS = /^(\/|https?:)/
const GENERATED = /\d[a-z]|[a-z]\d|[A-Z][a-z]*[A-Z][a-z]*[A-Z]/
/** `token.signature`, which Express starts with `s:`. */
const SIGNED = /^(?:s:)?([^.|\s]{16,})[.|][^.|\s]{8,}$/
const RANDOM = /(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{16}/i

/** A cookie, or an entry of a browser's storage. */
export interface Stored {
  name: string
  value: string
  httpOnly?: boolean
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** A text has three forms in base64, by where it starts. Each is without the digits that its neighbours share. */
function listBase64Forms(text: string): string[] {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('')
  return [0, 1, 2].flatMap((offset) => {
    const digits = btoa('\0'.repeat(offset) + bytes)
    const form = digits.slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes.length) * 4) / 3))
    return [form, form.replaceAll('+', '-').replaceAll('/', '_')]
  })
}

/** A stored value's spellings, if it could be a credential. A locale or a return address stands in data by right. */
export function secretsIn({ name, value }: Stored): string[] {
  const plain = decoded(value)
  if (plain.length < SHORTEST || (ADDRESS.test(plain) && !/^[A-Za-z\d+/]{16,}=+$/.test(plain))) return []
  const isGenerated = plain.match(/[A-Za-z\d]{8,}/g)?.some((word) => GENERATED.test(word))
  const isNamed = NAMES_A_SECRET.test(name)
  if (!isGenerated && !isNamed) return []
  // Under another name, what is signed may be an id that the page shows.
  const token = isNamed ? SIGNED.exec(plain)?.[1] : undefined
  const texts = token && GENERATED.test(token) ? [plain, token] : [plain]
  const forms = texts.flatMap((text) => [text, new URLSearchParams({ '': text }).toString().slice(1)])
  return [...new Set([value, ...forms, ...texts.flatMap(listBase64Forms)])]
}

export function mayBeSession(stored: Stored): boolean {
  const { name, httpOnly } = stored
  return !FOR_THE_PAGE.test(name) && (httpOnly === true || NAMES_A_SECRET.test(name) || secretsIn(stored).length > 0)
}

/** The JSON in a text, as it is or in base64. Supabase puts `base64-` before that. */
function unpack(text: string): object | undefined {
  const plain = decoded(text).replace(/^base64-/, '')
  try {
    const json = /^[[{]/.test(plain) ? plain : atob(plain.replaceAll('-', '+').replaceAll('_', '/'))
    return /^[[{]/.test(json) ? JSON.parse(json) : undefined
  } catch {
    return undefined
  }
}

/** The tokens inside stored data, which may also be a whole query cache, whose words are no secrets. */
export function listTokens(data: unknown, isNamed = false): Stored[] {
  if (typeof data === 'string') {
    const inner = unpack(data)
    if (inner) return listTokens(inner)
    return !/\s/.test(data) && (isNamed || RANDOM.test(data)) ? [{ name: 'token', value: data }] : []
  }
  if (typeof data !== 'object' || data === null) return []
  // A record of IndexedDB has its name in `key`, and a field that Playwright has encoded has it in `k`.
  const label = String(Object(data).key ?? Object(data).k)
  return Object.entries(data).flatMap(([field, inner]) =>
    listTokens(inner, isCredentialName(field === 'value' || field === 'v' ? label : field)),
  )
}

export function isKeptFromScripts({ name, httpOnly }: { name: string; httpOnly: boolean }): boolean {
  return httpOnly && !FOR_THE_PAGE.test(name)
}

/** Takes the visitors' cookies and tokens out of what is shown. A key may hold one under no name that gives it away. */
export class Scrubber {
  readonly #secrets = new Set<string>()

  add(stored: readonly Stored[]): void {
    const inner = stored.flatMap(({ value }) => listTokens(unpack(value)))
    for (const secret of [...stored, ...inner].flatMap(secretsIn)) this.#secrets.add(secret)
  }

  text(text: string): string {
    let rest = text
    for (const secret of this.#secrets) rest = rest.replaceAll(secret, '[redacted]')
    for (const secret of this.#secrets) {
      const [first, ...others] = rest.split(secret.slice(0, OPENING))
      const beyond = (part: string): string => {
        let length = 0
        while (length < part.length && part[length] === secret[OPENING + length]) length += 1
        return part.slice(length)
      }
      rest = [first, ...others.map(beyond)].join('[redacted]')
    }
    return rest
  }

  /** A copy of JSON data with each text scrubbed, and each field's name. */
  data<Data>(data: Data): Data {
    if (this.#secrets.size === 0 || data === null) return data
    if (typeof data === 'string') return this.text(data) as Data
    if (Array.isArray(data)) return data.map((item: unknown) => this.data(item)) as Data
    if (typeof data !== 'object') return data
    return Object.fromEntries(Object.entries(data).map(([name, value]) => [this.text(name), this.data(value)])) as Data
  }
}
