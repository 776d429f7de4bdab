const SHORTEST = 12
/** Enough of a secret to know it by, where a key or a message has cut it short. */
const OPENING = 16
const NAMES_A_SECRET = /sess|token|auth|jwt|sid|secret|key/i
/** These are meant to be put in the page. */
const FOR_THE_PAGE = /[cx]srf|nonce/i
const ADDRESS = /^(\/|https?:)/
const GENERATED = /\d[a-z]|[a-z]\d|[A-Z][a-z]*[A-Z][a-z]*[A-Z]/

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** A stored value's spellings, if it could be a credential. A locale or a return address stands in data by right. */
export function secretsIn({ name, value }: { name: string; value: string }): string[] {
  const plain = decoded(value)
  if (plain.length < SHORTEST || ADDRESS.test(plain)) return []
  const isGenerated = plain.match(/[A-Za-z\d]{8,}/g)?.some((word) => GENERATED.test(word))
  return isGenerated || NAMES_A_SECRET.test(name) ? [...new Set([value, plain])] : []
}

export function isKeptFromScripts({ name, httpOnly }: { name: string; httpOnly: boolean }): boolean {
  return httpOnly && !FOR_THE_PAGE.test(name)
}

/** Takes the visitors' cookies and tokens out of what is shown. A key may hold one under no name that gives it away. */
export class Scrubber {
  readonly #secrets = new Set<string>()

  add(stored: readonly { name: string; value: string }[]): void {
    for (const secret of stored.flatMap(secretsIn)) this.#secrets.add(secret)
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
