import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { legacyHookDecode as decode } from '@exodus/bytes/encoding-lite.js'
import * as v from 'valibot'
import { listTokens, mayBeSession, secretsIn, type Stored } from '../../core/visitors/secrets.ts'
import { CheckError } from '../check-error.ts'

const Entry = { name: v.string(), value: v.string() }
/** Playwright also takes a cookie's address in place of its domain and path. */
function withDomain(cookie: unknown): unknown {
  const { url, ...rest } = Object(cookie)
  if (!URL.canParse(url)) return cookie
  const { hostname, pathname, protocol } = new URL(url)
  return { ...rest, domain: hostname, path: pathname.replace(/[^/]*$/, ''), secure: protocol === 'https:' }
}

const Cookie = v.looseObject({
  ...Entry,
  domain: v.string(),
  path: v.optional(v.string(), '/'),
  expires: v.optional(v.number(), -1),
  httpOnly: v.optional(v.boolean(), false),
  secure: v.optional(v.boolean(), false),
  sameSite: v.optional(v.picklist(['Strict', 'Lax', 'None']), 'Lax'),
})
const Origin = v.looseObject({ origin: v.string(), localStorage: v.optional(v.array(v.object(Entry)), []) })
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

type OriginState = StorageState['origins'][number]

/** A browser is given each origin's storage once, so a second entry would take the first one's place. */
export function mergeStates(states: readonly StorageState[]): StorageState {
  const origins = new Map<string, OriginState>()
  for (const later of states.flatMap((state) => state.origins)) {
    const earlier = origins.get(later.origin)
    const localStorage = [...(earlier?.localStorage ?? []), ...later.localStorage]
    origins.set(later.origin, { ...earlier, ...later, localStorage })
  }
  const cookies = states.flatMap((state) => state.cookies)
  return { ...Object.assign({}, ...states), cookies, origins: [...origins.values()] }
}

export function listStored({ localStorage, indexedDB }: OriginState): Stored[] {
  return [...localStorage, ...listTokens(indexedDB)]
}

function holdsToken(origin: OriginState): boolean {
  return listStored(origin).some((stored) => secretsIn(stored).length > 0)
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
  const here = origins.filter(({ origin }) => origin === url.origin)
  if (own.some(mayBeSession) || here.some(holdsToken)) return
  // Cookies go to every port of their host, and storage does not.
  const atOtherPort = origins.filter(
    (each) => URL.canParse(each.origin) && new URL(each.origin).hostname === url.hostname && holdsToken(each),
  )
  if (atOtherPort.length === 0 && own.length + here.length > 0) return
  const [what, found, wanted] =
    cookies.length > 0 && atOtherPort.length === 0
      ? ['cookies are', cookies.map(({ domain }) => domain), url.hostname]
      : ['storage is', (atOtherPort.length > 0 ? atOtherPort : origins).map(({ origin }) => origin), url.origin]
  throw unusableState(
    file,
    `its ${what} for ${new Intl.ListFormat('en-GB').format([...new Set(found)].slice(0, 3))}, and not for ${wanted}`,
    'Sign in at that address, or pass the other one as --url.',
  )
}
