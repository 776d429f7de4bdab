// Reads a response's headers as a shared cache does: RFC 9111, and RFC 9213 for the headers that address a CDN.
import type { Caching } from '../comparison.ts'
import { APP_CACHE_CONTROL } from '../protocol/page.ts'

/** By their names in lower case. */
type Headers = Readonly<Record<string, string | undefined>>
type Directives = Map<string, string | undefined>

const DIRECTIVE = /([\w!-]+)(?:\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^\s,;]*)))?/g
/** One CDN's own, such as `Vercel-CDN-Cache-Control`. */
const FOR_ONE_CDN = /^(surrogate-control|[\w-]+-cdn-cache-control|akamai-cache-control)$/

function parseDirectives(header = ''): Directives {
  const found = [...header.toLowerCase().matchAll(DIRECTIVE)]
  // Of two, the first counts.
  return new Map(found.toReversed().map(([, name, quoted, bare]) => [name!, quoted ?? bare]))
}

function cachingBy(directives: Directives): Caching {
  // With a list of fields, these two hold for those fields alone.
  const forbids = (name: string): boolean => directives.has(name) && !directives.get(name)
  if (forbids('private') || directives.has('no-store')) return 'private'
  if (forbids('no-cache')) return 'unstated'
  const lifetime = ['s-maxage', 'max-age'].find((name) => directives.has(name))
  if (!lifetime) return directives.has('public') ? 'shared' : 'unstated'
  const mayServeStale =
    Number.parseInt(directives.get('stale-while-revalidate') ?? '') > 0 &&
    !['s-maxage', 'must-revalidate', 'proxy-revalidate'].some((name) => directives.has(name))
  return Number.parseInt(directives.get(lifetime) ?? '') > 0 || mayServeStale ? 'shared' : 'unstated'
}

function variesByVisitor(headers: Headers): boolean {
  const names = (headers.vary ?? '').toLowerCase().split(/\s*[,\n]\s*/)
  return names.includes('*') || names.includes('cookie') || parseDirectives(headers['netlify-vary']).has('cookie')
}

export function readCaching(headers: Headers): Caching {
  // A cache obeys the most specific header that addresses it, and ignores the others.
  const levels = [
    Object.keys(headers).filter((name) => FOR_ONE_CDN.test(name)),
    ['cdn-cache-control'],
    [APP_CACHE_CONTROL in headers ? APP_CACHE_CONTROL : 'cache-control'],
  ].map((names) => names.map((name) => parseDirectives(headers[name])).filter(speaksOfKeeping))
  const verdicts = levels.find((level) => level.length > 0)?.map(cachingBy) ?? []
  if (verdicts.includes('shared')) return variesByVisitor(headers) ? 'unstated' : 'shared'
  return verdicts.length > 0 && verdicts.every((verdict) => verdict === 'private') ? 'private' : 'unstated'
}

/** `Surrogate-Control: content="ESI/1.0"` does not. */
function speaksOfKeeping(directives: Directives): boolean {
  return ['public', 'private', 'no-store', 'no-cache', 'max-age', 's-maxage'].some((name) => directives.has(name))
}
