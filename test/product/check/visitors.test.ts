import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, run } from '../../support/processes.ts'
import { useShop } from '../../support/shop.ts'

const TOKEN = '7f3a9c1e5b2d8046aa13'
const SHARED = "export const headers = { 'cache-control': 'public, max-age=600' }"

const page = (body) => `import { useInfiniteQuery, useQuery, useQueryClient } from '@tanstack/react-query'
import { useEffect } from 'react'
import { api } from '../api.ts'
const account = (cookie, name = 'account') => ({ queryKey: [name], queryFn: () => api('/account', cookie) })
${body}
`

const pages = {
  home: page(`${SHARED}
const feed = (cookie) => ({ ...account(cookie, 'feed'), initialPageParam: 0, getNextPageParam: () => 1 })
export const loader = (client, cookie) => client.prefetchInfiniteQuery({ ...feed(cookie), pages: 2 })
export function Page() {
  const name = useInfiniteQuery(feed()).data?.pages[0].name
  useQuery(account(undefined, 'left'))
  return <p>{name && <a href="/members">Members</a>} <a href="/fenced">More</a></p>
}`),
  members: page(`let remembered
const kept = (cookie) => ({ queryKey: ['kept'], queryFn: () => (import.meta.env.SSR ? (remembered ??= api('/account', cookie)) : api('/account')) })
export const loader = (client, cookie) => Promise.all([
  client.prefetchQuery(kept(cookie)),
  client.prefetchQuery({ queryKey: ['echo', cookie], queryFn: async () => 1 }),
])
export function Page() {
  useQuery({ queryKey: ['news'], queryFn: () => fetch('/news').then((response) => response.json()) })
  useQuery({ queryKey: ['stored'], queryFn: async () => 1, meta: { prefetchGuard: 'ignore' } })
  return <p>{useQuery(kept()).status} {useQuery(account()).status}</p>
}`),
  fenced:
    page(`const onServer = (name, inBrowser) => ({ queryKey: [name], queryFn: () => (import.meta.env.SSR ? 1 : inBrowser()) })
const odd = [onServer('throws', () => JSON.parse('{')), onServer('hangs', () => new Promise(() => {}))]
const post = (url, body) => new Promise((onload) => {
  const request = Object.assign(new XMLHttpRequest(), { onload })
  request.open('POST', url)
  request.send(body)
}).then(() => 1)
const posting = [
  onServer('posts', () => fetch(new Request('/confirm', { method: 'POST' })).then(() => 1, () => 1)),
  onServer('sends', () => post('/confirm')),
  onServer('asks', () => post('/graphql', '{"query":"{ a }"}')),
]
export const loader = (client) => Promise.all([...odd, onServer('seeds'), ...posting].map((query) => client.prefetchQuery(query)))
export function Page() {
  const client = useQueryClient()
  useEffect(() => client.getQueryCache().subscribe(({ type }) => type === 'added' && fetch('/touched')), [])
  odd.concat(posting).forEach((query) => useQuery(query))
  useQuery(onServer('seeds', () => fetch('/ran').then(() => client.setQueryData(['seeded'], 1))))
  useQuery({ queryKey: ['payroll'], queryFn: () => fetch('/payroll'), enabled: false })
  return null
}`),
  linking:
    page(`export const loader = (client) => client.prefetchQuery({ queryKey: ['any'], queryFn: () => 1, meta: { prefetchGuard: 'ignore' } })
export const Page = () => <a href="/basket" data-in-browser>Basket</a>`),
  greeting: page(`export const loader = (client, cookie) => Promise.all([
  client.prefetchQuery(account(cookie, 'session')),
  client.prefetchQuery({ queryKey: ['dice'], queryFn: Math.random }),
])
export const Page = () => <p>{useQueryClient().getQueryData(['session']).name}</p>`),
  batched: page(`let names, batch
const ask = (name) => ({ queryKey: [name], async queryFn() {
  const [own, index] = [(names ??= []), names.push(name) - 1]
  if (index === 0) batch = new Promise((end) => setTimeout(end)).then(() => (names = undefined, fetch('/calls?batch=1&names=' + own))).then((answer) => answer.json())
  return (await batch)[index]
} })
export const Page = () => <p>{useQuery(ask('open')).status} {useQuery(ask('own')).status}</p>`),
  basket: page('export const Page = () => <p>{useQuery(account()).data?.basket.length}</p>'),
}

const requested = []
const app = useShop({
  pages,
  middleware(request, response, next) {
    requested.push(request.url)
    if (request.url === '/nobody') return response.writeHead(403).end('No')
    if (request.url.startsWith('/calls')) {
      const names = request.url.split('names=')[1].split(',')
      return response.end(
        JSON.stringify(names.map((name) => ({ isLetIn: name === 'open' || !!request.headers.cookie }))),
      )
    }
    if (['/members', '/batched'].includes(request.url) && !request.headers.cookie)
      return response.writeHead(302, { location: '/home' }).end()
    if (request.url === '/news')
      return response.setHeader('cache-control', 'max-age=600').end(`{"title":"Open","at":${requested.length}}`)
    if (['/ran', '/touched', '/payroll', '/confirm', '/graphql'].includes(request.url)) return response.end('1')
    next()
  },
  prepare(files) {
    files.edit('src/App.tsx', (source) => source.replace(/<nav>[^]*<\/nav>/, ''))
    for (const name of ['ada', 'grace', 'lapsed']) {
      const cookie = { name: 'shop-session', value: `${name}-${TOKEN}`, domain: '127.0.0.1', path: '/', httpOnly: true }
      files.write(`${name}.json`, JSON.stringify({ cookies: [cookie], origins: [] }))
    }
    files.write('elsewhere.json', files.read('ada.json').replace('127.0.0.1', 'localhost'))
  },
})

const as = (...names) => names.flatMap((name) => ['--as', `${name}=${name}.json`])
const check = (args, env?) =>
  run(['node', join(ROOT, 'dist/cli.js'), 'check', '--url', app.origin, ...args], { cwd: app.files.root, env })

const summarize = (audits) =>
  Object.fromEntries(
    audits.map(({ name, visitor, turnedAway, findings }) => [
      `${name} ${visitor}`,
      turnedAway ??
        findings
          .map(({ rule, cause, queryKey, audience }) => [rule, cause, queryKey[0], audience].filter(Boolean).join(' '))
          .sort(),
    ]),
  )

test('a crawl as three visitors finds private data, leaves the app alone, and prints no answer or cookie', async () => {
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: join(app.files.root, 'summary.md') }
  const { status, stdout, output } = await check(['/home', '--crawl', '--json', ...as('ada', 'grace')], env)
  const { audits, personal } = JSON.parse(stdout)
  const members = [
    'missing-prefetch account personal',
    'missing-prefetch news public',
    'private-data credential echo',
    'unused-prefetch echo',
  ]
  expect(summarize(audits)).toEqual({
    '/home guest': [],
    '/home ada': ['private-data cacheable feed personal'],
    '/home grace': ['private-data cacheable feed personal'],
    '/members guest': 'a redirect to /home',
    '/members ada': members,
    '/members grace': [...members, 'private-data other-visitor kept personal'].sort(),
    '/fenced guest': [],
    '/fenced ada': [],
    '/fenced grace': [],
  })
  expect(personal.map(({ queryKey, location }) => `${queryKey} ${location.file}:${location.line}`)).toEqual([
    'feed src/pages/home.tsx:7',
    'left src/pages/home.tsx:10',
    'kept src/pages/members.tsx:8',
    'stored src/pages/members.tsx:13',
    'account src/pages/members.tsx:14',
  ])
  expect(status).toBe(1)
  expect(output).toContain("['left'] at src/pages/home.tsx:10:3: differs between visitors")
  expect(output).toContain('Whether 2 queries are personal is not known')
  expect(output).toMatch(/2 queries were not compared .* POST: \['posts'\], \['sends'\]\./)
  expect(output).toContain("mark it with `meta: { prefetchGuard: 'personal' }`")
  expect(output.match(/^::error .*cacheable/gm)).toHaveLength(1)
  expect(output).not.toContain('lapsed')
  expect(output + app.files.read('summary.md')).not.toMatch(
    new RegExp(`${TOKEN.slice(0, 8)}|Ada|Grace|Morning mug|Noodle`),
  )
  const count = (url) => requested.filter((each) => each === url).length
  expect(['/touched', '/payroll', '/confirm'].map(count)).toEqual([0, 0, 0])
  // Twice for each visitor, and once more by itself, since it ran beside a POST.
  expect(['/ran', '/graphql'].map(count)).toEqual([9, 9])
})

test('one baseline serves all visitors, and a route that lets nobody in fails the run', async () => {
  const args = ['/members', '/nobody', '--baseline=known.json', ...as('ada')]
  const { status, output } = await check(args, { PREFETCH_GUARD_UPDATE: '1' })
  expect([status, output]).toEqual([
    2,
    expect.stringContaining('/nobody: It turned every visitor away, with status 403.'),
  ])
  expect(output).toContain('Checked 1 page as guest and ada: no findings. 1 route could not be audited.')
  expect(app.files.read('known.json')).toContain('private-data')
  expect(app.files.read('known.json')).not.toContain(TOKEN)
})

test("each visitor's navigations are judged, with what the route's load showed", async () => {
  const { stdout } = await check(['/linking', '--navigate', '--json', ...as('ada')])
  const finding = ['fetch-on-navigation not-prefetched account personal']
  expect(summarize(JSON.parse(stdout).navigations)).toEqual({ '/basket guest': finding, '/basket ada': finding })
})

test('a query that only the server runs is personal if visitors differ, and not if every load does', async () => {
  const { stdout, output } = await check(['/greeting', '--json', ...as('ada')])
  expect(JSON.parse(stdout).personal).toMatchObject([{ queryKey: ['session'], because: 'differs' }])
  expect(output).not.toContain('lapsed')
})

test('a visitor who gets just what the guest gets is told of', async () => {
  const { output } = await check(['/basket', ...as('lapsed')])
  expect(output).toContain('On every page, lapsed got just what the guest got. The session may have lapsed')
})

test('a state for another host exits 2, in one line', async () => {
  const { status, output } = await check(as('elsewhere'))
  expect([status, output]).toEqual([
    2,
    expect.stringMatching(/^.*its cookies are for localhost, and not for 127\.0\.0\.1.*\n$/),
  ])
})

test('on a closed page, a public query is not called personal for sharing a batch with one that is', async () => {
  const { personal } = JSON.parse((await check(['/batched', '--json', ...as('ada')])).stdout)
  expect(personal.map(({ queryKey }) => queryKey)).toEqual([['own']])
})
