import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { legacyHookDecode as decode } from '@exodus/bytes/encoding-lite.js'
import * as v from 'valibot'
import { CheckError } from '../check-error.ts'

const Stored = { name: v.string(), value: v.string() }
/** Playwright also takes a cookie's address in place of its domain and path. */
function withDomain(cookie: unknown): unknown {
  const { url, ...rest } = Object(cookie)
  if (!URL.canParse(url)) return cookie
  const { hostname, pathname, protocol } = new URL(url)
  return { ...rest, domain: hostname, path: pathname.replace(/[^/]*$/, ''), secure: protocol === 'https:' }
}

const Cookie = v.looseObject({
  ...Stored,
  domain: v.string(),
  path: v.optional(v.string(), '/'),
  expires: v.optional(v.number(), -1),
  httpOnly: v.optional(v.boolean(), false),
  secure: v.optional(v.boolean(), false),
  sameSite: v.optional(v.picklist(['Strict', 'Lax', 'None']), 'Lax'),
})
const Origin = v.looseObject({ origin: v.string(), localStorage: v.optional(v.array(v.object(Stored)), []) })
const State = v.looseObject({
  cookies: v.optional(v.array(v.pipe(v.unknown(), v.transform(withDomain), Cookie)), []),
  origins: v.optional(v.array(Origin), []),
})

export type StorageState = v.InferOutput<typeof State>

const SAVE_ONE = "Sign in, and save one with Playwright's context.storageState({ path })."
const UNREADABLE: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' }

export function unusableState(file: string, reason: string, remedy = SAVE_ONE): CheckError {
  return new CheckError(`Cannot use the storage state ${file}: ${reason}.`, remedy)
}

/** No error quotes the file, which holds a session. */
export function readState(file: string, cwd = '.'): StorageState {
  let json: unknown
  try {
    const text = decode(readFileSync(resolve(cwd, file)))
    json = text.trim() ? JSON.parse(text) : undefined
  } catch (error) {
    const { syscall, code = '' } = error as NodeJS.ErrnoException
    throw unusableState(file, syscall ? (UNREADABLE[code] ?? `it cannot be read (${code})`) : 'it is not valid JSON')
  }
  if (json === undefined) throw unusableState(file, 'it is empty')
  if (Array.isArray(json)) throw unusableState(file, 'it is a list, and not an object with "cookies" and "origins"')
  const { issues, output } = v.safeParse(State, json)
  if (!issues) return output as StorageState
  const path = v.getDotPath(issues[0])
  throw unusableState(file, path ? `"${path}" is missing or has the wrong type` : 'it is not an object')
}

function isFor(host: string, { domain }: StorageState['cookies'][number]): boolean {
  return host === domain || (domain.startsWith('.') && `.${host}`.endsWith(domain))
}

export function assertHasSession(file: string, { cookies, origins }: StorageState): void {
  if (cookies.length + origins.length === 0) throw unusableState(file, 'it holds no cookies and no storage')
}

/** Throws if the state could sign nobody in at `url`. Such a visitor would pass for a guest, in silence. */
export function assertFits(file: string, { cookies, origins }: StorageState, url: URL): void {
  const own = cookies.filter((cookie) => isFor(url.hostname, cookie))
  if (own.length > 0 && own.every(({ expires }) => expires !== -1 && expires * 1000 < Date.now()))
    throw unusableState(file, `its cookies for ${url.hostname} have expired`)
  if (own.length > 0 || origins.some(({ origin }) => origin === url.origin)) return
  const [what, found, wanted] =
    cookies.length > 0
      ? ['cookies are', cookies.map(({ domain }) => domain), url.hostname]
      : ['storage is', origins.map(({ origin }) => origin), url.origin]
  throw unusableState(
    file,
    `its ${what} for ${[...new Set(found)].slice(0, 3).join(', ')}, and not for ${wanted}`,
    'Sign in at that address, or pass the other one as --url.',
  )
}
