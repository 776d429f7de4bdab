// Reads a response's headers as a shared cache does: RFC 9111, RFC 9213, and what single CDNs do otherwise.
import CachePolicy from 'http-cache-semantics'
import type { Caching } from '../comparison.ts'
import { APP_CACHE_CONTROL } from '../protocol/page.ts'
import { mayBeSession, type Stored } from './secrets.ts'

/** By their names in lower case. */
type Headers = Readonly<Record<string, string | undefined>>

/** One CDN's own, such as `Vercel-CDN-Cache-Control`. */
const FOR_ONE_CDN = /^(surrogate-control|[\w-]+-cdn-cache-control|akamai-cache-control)$/
/** With a list of fields, these two hold for those fields alone. */
const FOR_FIELDS = /\b(private|no-cache)\s*=\s*("[^"]+"|[\w-]+)/g
const KEEPING = /\b(public|private|no-store|no-cache|max-age|s-maxage)\b/i
const NEVER_STALE = /\b(no-cache|s-maxage|must-revalidate)\b/
const LONG_AGO = new Date(0).toUTCString()

function readDirectives(header = '', { expires, date }: Headers = {}): Caching {
  const directives = header
    .toLowerCase()
    .replace(FOR_FIELDS, '')
    .replaceAll(/[\n;]/g, ',')
    // The library takes this one to forbid a fresh copy too.
    .replace('proxy-revalidate', 'must-revalidate')
  // `public` with no lifetime lets a cache guess one, which it does from this date.
  const modified = /\bpublic\b/.test(directives) ? LONG_AGO : undefined
  const headers = { 'cache-control': directives, expires, date, 'last-modified': modified }
  const policy = new CachePolicy({ headers: {} }, { headers })
  if (!policy.storable()) return 'private'
  return !policy.stale() || (policy.timeToLive() > 0 && !NEVER_STALE.test(directives)) ? 'shared' : 'unstated'
}

/** `Surrogate-Control` counts only for its lifetime. Without one, a CDN goes by the next header. */
function speaksOfKeeping(name: string, value = ''): boolean {
  return name === 'surrogate-control' ? /max-age/i.test(value) : KEEPING.test(value)
}

function variesByVisitor(headers: Headers, cookies: readonly Stored[]): boolean {
  const vary = (headers.vary ?? '').toLowerCase().split(/\s*[,\n]\s*/)
  const listForNetlify = (kind: string): string[] =>
    (new RegExp(`\\b${kind}=([^,\\s]+)`, 'i').exec(headers['netlify-vary'] ?? '')?.[1] ?? '').split('|')
  // Cloudflare leaves `Vary` out of its cache key, unless a rule outside the app says otherwise.
  const ignoresVary = 'cloudflare-cdn-cache-control' in headers || 'cf-cache-status' in headers
  return (
    vary.includes('*') ||
    (vary.includes('cookie') && !ignoresVary) ||
    listForNetlify('header').some((name) => name.toLowerCase() === 'cookie') ||
    cookies.some((cookie) => listForNetlify('cookie').includes(cookie.name) && mayBeSession(cookie))
  )
}

/** `cookies` are those of the visitor who got the response. */
export function readCaching(headers: Headers, cookies: readonly Stored[] = []): Caching {
  const read = (names: string[]): Caching[] =>
    names.filter((name) => speaksOfKeeping(name, headers[name])).map((name) => readDirectives(headers[name]))
  // A cache obeys the most specific header that addresses it, and ignores the others.
  const vendors = read(Object.keys(headers).filter((name) => FOR_ONE_CDN.test(name)))
  const general =
    read(['cdn-cache-control'])[0] ?? readDirectives(headers[APP_CACHE_CONTROL] ?? headers['cache-control'], headers)
  const verdicts = vendors.length > 0 ? vendors : [general]
  if (verdicts.includes('shared')) return variesByVisitor(headers, cookies) ? 'unstated' : 'shared'
  // One vendor's `no-store` binds no other cache.
  return general !== 'shared' && verdicts.every((verdict) => verdict === 'private') ? 'private' : 'unstated'
}
