import { expect, test } from 'vitest'
import { createRouteFinder, getStaticPath, listParams } from '../../../src/core/routes.ts'

const toRoute = (pattern) => ({ pattern, file: '', modules: [] })
const find = (patterns, url, base = '/') => createRouteFinder({ base, routes: patterns.map(toRoute) })(url)?.pattern

test.for([
  ['Next.js', ['/[...rest]', '/posts/[slug]', '/posts/new', '/docs/[[...path]]']],
  ['TanStack Router', ['/$', '/posts/$slug', '/posts/new', '/docs/{-$path}']],
  ['React Router', ['/*', '/posts/:slug', '/posts/new', '/docs/:path?']],
  ['SvelteKit', ['/[...rest]', '/posts/[slug=word]', '/posts/new', '/docs/[[path]]']],
  ['Nuxt', ['/:rest(.*)*', '/posts/:slug()', '/posts/new', '/docs/:path?']],
])('under %s, a URL is of its most specific route', ([, patterns]) => {
  const urls = ['/posts/a/b', '/posts/caf%C3%A9/?page=2', '/posts/new/', '/docs']
  expect(urls.map((url) => find(patterns, url))).toEqual(patterns)
  expect(patterns.map(toRoute).map(getStaticPath)).toEqual([undefined, undefined, 'posts/new', 'docs'])
})

test.for([
  [['/', '/[[...all]]'], '/', '/'],
  [['/[name]', '/@[user]'], '/@ada', '/@[user]'],
  [['/files/$name', '/files/{$name}.json'], '/files/a.json', '/files/{$name}.json'],
  [['/a.b'], '/axb', undefined],
  [['/über'], '/%C3%BCber', '/über'],
  [['/[id]'], '/%', '/[id]'],
  [['/en?/about'], '/about', '/en?/about'],
])('of %j, %s is %s', ([patterns, url, pattern]) => {
  expect(find(patterns, url)).toBe(pattern)
})

test('a pattern starts at the base', () => {
  expect(['/shop', '/shop/7', '/7'].map((url) => find(['/', '/[id]'], url, '/shop/'))).toEqual([
    '/',
    '/[id]',
    undefined,
  ])
})

test("a URL's params are what its pattern does not spell", () => {
  expect(listParams('/posts/tide%20tables?sort=new', '/posts/[slug]')).toEqual(['tide tables', 'new'])
  expect(listParams('/posts/all?sort=new', undefined)).toEqual(['new'])
})
