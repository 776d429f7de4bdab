// Where a text holds a credential or an e-mail address. Each pattern starts only at the head of a run of characters,
// or consumes what it has scanned, so that the time is linear.

/** Start and end offsets. */
export type Range = [number, number]

const CREDENTIAL_PART = /cookie|authorization|token(?!i[sz])|secret(?!ar)|passw(?:or)?d|api[-_ ]?key/i
/** These are parts of ordinary names too, such as `author` and `sessionCount`, so they must end the name. */
const CREDENTIAL_ENDING =
  /(?:^| )(?:(?:j|php)?sess(?:ion)?(?:id)?|sid|jwt|o?auth|bearer|sig|signature|hmac|credentials?|[ct]?otp|pwd|pass(?:phrase|code)|[cx]srf|e ?mail|(?:private|access|signing|license) ?key)(?: (?:id|key|code|hash|value|header|data|address))?$/
const WORD_BREAK = /[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/

const PARAMETER_NAME = /(?<![\w.[\]-])([\w.[\]-]+)=(?![=>{]|\$\{)/g
const PARAMETER_VALUE = /[^&#\s"'`]+/y
/** As in an OAuth callback. A short value is more likely a country or a column. */
const VAGUE_NAME = /^(?:code|key)$/i
const FIELD_NAME = /(?<![\w-])([\w-]+)(?:\\?["'])?\s{0,4}[:=]\s{0,4}/g
const FIELD_VALUE = /(["'`])((?:\\.|(?!\1)[^\\])*)|\\"([^\\]*)|(?<=: ?)([\w+/=~-]{12,})(?![\w+/=~.(<[-])/dy
const PAIR = /\[\s{0,4}["']([\w-]{1,40})["'],\s{0,4}["']([^"'\n]+)/dg
const ADDRESS = /(?<![\p{L}\p{N}._%+-])[\p{L}\p{N}._+-]+(?:'[\p{L}\p{N}._+-]+)?@([\p{L}\p{N}-]+(?:\.[\p{L}\p{N}-]+)+)/gu
/** What follows the `@` of `react@19.0.0-rc.next`, `logo@2x.png` or `+page@app.svelte`. */
const VERSION_OR_FILE = /^v?\d+(?:\.\d|\.x\b|x\.)|^[^.]+\.(?:[cm]?[jt]sx?|vue|svelte|astro|json|s?css|html|png|svg)$/
const JWT = /(?<![A-Za-z\d])eyJ[\w-]{8,}((?:\.[\w-]+){0,4})/g
/** As in `/reset-password/9f2c41d07be85a36`. */
const PATH_PAIR = /\/([\w-]{1,40})(?=\/([\w-]{16,})(?![\w.-]))/dg
const BASE64 = /(Basic )?([A-Za-z\d+_-]{8,}={0,2})/dg
/** The first group of each is the credential. */
const SHAPES = [
  /\bBearer[ +]([\w.~+/=-]{6,})/dg,
  /\bcookie: ([\w.-]{1,80}=[^\n"'`]*)/dgi,
  /:\/\/[^/\s:@]{0,100}:([^/\s@]{1,200})@/dg,
  /\b((?:[rs]k_(?:live|test)_|gh[oprsu]_|github_pat_|glpat-|xox[abprs]-|AKIA|AIza)[\w-]{16,})/dg,
]
const ESCAPE = /%([\da-f]{2})|\\u([\da-f]{4})/gi
/** A return address inside a return address is encoded twice. */
const MOST_ENCODINGS = 3

/** A name that says so in any company, as `accessToken` does. */
export const hasCredentialPart = (name: string): boolean => CREDENTIAL_PART.test(name)

export function isCredentialName(name: string): boolean {
  return hasCredentialPart(name) || CREDENTIAL_ENDING.test(name.split(WORD_BREAK).join(' ').trim().toLowerCase())
}

/** Tells what follows `'auth'` in `['auth', token]` from what follows it in `['auth', 'currentUser']`. */
export function isUnlikeAName(text: string): boolean {
  if (/\d/.test(text)) return text.length >= 7
  return text.length >= 20 && !/^[a-z]{2,15}(?:[A-Z][a-z]{1,15})+$/.test(text)
}

const looksRandom = (word: string): boolean => word.length >= 12 && /\d/.test(word)

/** The text after each name that passes the test. A value that was taken is not searched for more names. */
function findValues(text: string, names: RegExp, findValue: (name: string, at: number) => Range | undefined): Range[] {
  const ranges: Range[] = []
  for (const { 0: whole, 1: name, index } of text.matchAll(names)) {
    const range = index < (ranges.at(-1)?.[1] ?? 0) ? undefined : findValue(name!, index + whole.length)
    if (range) ranges.push(range)
  }
  return ranges
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at
  return pattern.exec(text)
}

function findParameters(text: string): Range[] {
  return findValues(text, PARAMETER_NAME, (name, at) => {
    const isHidden = VAGUE_NAME.test(name) ? /^[\w./-]{20}/.test(text.slice(at, at + 20)) : isCredentialName(name)
    const value = isHidden && matchAt(PARAMETER_VALUE, text, at)
    return value ? [at, at + value[0].length] : undefined
  })
}

function findFields(text: string): Range[] {
  return findValues(text, FIELD_NAME, (name, at) => {
    const value = isCredentialName(name) && matchAt(FIELD_VALUE, text, at)
    if (!value) return undefined
    const [, , quoted, escaped, bare] = value.indices!
    // Without quotes, it may be code.
    return quoted ?? escaped ?? (isUnlikeAName(value[4]!) && /[\d-]/.test(value[4]!) ? bare : undefined)
  })
}

function decodeBase64(text: string): string {
  const digits = text.replace(/=/g, '').replaceAll('-', '+').replaceAll('_', '/')
  const decoded = digits.length % 4 === 1 ? '' : atob(digits)
  return /[^ -~]/.test(decoded) ? '' : decoded
}

function findPlain(text: string): Range[] {
  const find = (pattern: RegExp, group: number, test: (match: RegExpExecArray) => boolean): Range[] =>
    [...text.matchAll(pattern)]
      .filter(test)
      .map((match) => match.indices?.[group] ?? [match.index, match.index + match[0].length])
  return [
    ...findParameters(text),
    ...findFields(text),
    ...SHAPES.flatMap((shape) => find(shape, 1, () => true)),
    // A long one may have been cut short of its first dot.
    ...find(JWT, 0, ([whole, rest]) => rest !== '' || whole.length > 200),
    ...find(PATH_PAIR, 2, ([, name, value]) => isCredentialName(name!) && value!.split(/[_-]/).some(looksRandom)),
    ...find(PAIR, 2, ([, name, value]) => isCredentialName(name!) && isUnlikeAName(value!)),
    ...(text.includes('@')
      ? find(ADDRESS, 0, ([, domain]) => /\.\p{L}{2}/u.test(domain!) && !VERSION_OR_FILE.test(domain!))
      : []),
    ...find(BASE64, 2, ([, scheme, digits]) => {
      const decoded = decodeBase64(digits!)
      return scheme ? decoded.includes(':') : decoded !== '' && findPlain(decoded).length > 0
    }),
  ]
}

/** Undoes one layer of escapes. `offsets` has, for each character and for the end, where it began in `text`. */
function unescape(text: string): { decoded: string; offsets: number[] } {
  const offsets: number[] = []
  let next = 0
  const decoded = text.replace(ESCAPE, (escape, byte: string | undefined, unit: string, at: number) => {
    while (next <= at) offsets.push(next++)
    next = at + escape.length
    const code = Number.parseInt(byte ?? unit, 16)
    // Only the place matters, so any letter can stand for a byte of another script.
    return code < 0x80 ? String.fromCharCode(code) : 'x'
  })
  while (next <= text.length) offsets.push(next++)
  return { decoded, offsets }
}

/** The ranges may overlap, and are in no order. */
export function findCredentials(text: string, encodings = MOST_ENCODINGS): Range[] {
  if (encodings === 0 || text.search(ESCAPE) < 0) return findPlain(text)
  const { decoded, offsets } = unescape(text)
  const inner = findCredentials(decoded, encodings - 1).map(([start, end]): Range => [offsets[start]!, offsets[end]!])
  return [...findPlain(text), ...inner]
}
