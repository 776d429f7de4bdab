import { expect, test } from 'vitest'
import { readCaching } from '../../../../src/core/visitors/caching.ts'

const COOKIES = [
  { name: 'session', value: 'ada' },
  { name: 'theme', value: 'dark' },
]
const control = (value, more = {}) => ({ 'cache-control': value, ...more })

test.for([
  [{}, 'unstated'],
  [control('public'), 'shared'],
  [control('max-age=60'), 'shared'],
  [control('PUBLIC, S-MaxAge="600"'), 'shared'],
  [control('max-age=0, s-maxage=600'), 'shared'],
  [control('max-age=0, stale-while-revalidate=60'), 'shared'],
  [control('s-maxage=60, private="set-cookie, x-user"'), 'shared'],
  [control('s-maxage=60, no-cache="set-cookie"'), 'shared'],
  [control('s-maxage=60', { vary: 'Accept-Encoding, X-Cookie-Consent' }), 'shared'],
  [control('private', { 'cdn-cache-control': 'max-age=60' }), 'shared'],
  [control('no-store', { 'surrogate-control': 'max-age=60' }), 'shared'],
  [{ 'vercel-cdn-cache-control': 's-maxage=60', 'cdn-cache-control': 'no-store' }, 'shared'],
  [control('s-maxage=60', { 'surrogate-control': 'content="ESI/1.0"' }), 'shared'],
  [control('public, max-age=0, must-revalidate'), 'unstated'],
  [control('max-age=600, s-maxage=0'), 'unstated'],
  [control('max-age=0, must-revalidate, stale-while-revalidate=60'), 'unstated'],
  [control('public, no-cache, max-age=60'), 'unstated'],
  [control('max-age=soon'), 'unstated'],
  [control('s-maxage=60', { vary: 'Accept, Cookie' }), 'unstated'],
  [control('s-maxage=60', { vary: '*' }), 'unstated'],
  [{ 'netlify-cdn-cache-control': 'max-age=60', 'netlify-vary': 'query,cookie=session' }, 'unstated'],
  [{ 'netlify-cdn-cache-control': 'max-age=60', 'netlify-vary': 'cookie=theme|session' }, 'unstated'],
  [{ 'netlify-cdn-cache-control': 'max-age=60', 'netlify-vary': 'header=Cookie' }, 'unstated'],
  [{ 'netlify-cdn-cache-control': 'max-age=60', 'netlify-vary': 'cookie=theme' }, 'shared'],
  [{ 'netlify-cdn-cache-control': 'max-age=60', 'netlify-vary': 'cookie=other_session' }, 'shared'],
  [{ 'cdn-cache-control': 'max-age=60', 'vercel-cdn-cache-control': 'no-store' }, 'unstated'],
  [{ 'vercel-cdn-cache-control': 'no-store' }, 'private'],
  [control('s-maxage=60', { 'surrogate-control': 'no-store' }), 'shared'],
  [control('no-store', { 'surrogate-control': 'no-store' }), 'private'],
  [{ 'cloudflare-cdn-cache-control': 'max-age=60', vary: 'Cookie' }, 'shared'],
  [control('max-age=60, proxy-revalidate'), 'shared'],
  [{ expires: 'Fri, 01 Jan 2100 00:00:00 GMT' }, 'shared'],
  [{ expires: 'Thu, 01 Jan 1970 00:00:00 GMT' }, 'unstated'],
  [{ expires: '0' }, 'unstated'],
  [control('max-age=0', { expires: 'Fri, 01 Jan 2100 00:00:00 GMT' }), 'unstated'],
  [control('private', { expires: 'Fri, 01 Jan 2100 00:00:00 GMT' }), 'private'],
  [control('private, max-age=60'), 'private'],
  [control('public, s-maxage=60, no-store'), 'private'],
  [control('s-maxage=60', { 'cdn-cache-control': 'no-store' }), 'private'],
])('%j is %s', ([headers, caching]) => {
  expect(readCaching(headers, COOKIES)).toBe(caching)
})
