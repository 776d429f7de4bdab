import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { ROOT, run } from '../../support/processes.ts'
import { UNAWAITED, useShop } from '../../support/shop.ts'

const SERIAL = `import { useQueries } from '@tanstack/react-query'
import { api } from '../api.ts'
const queries = [1, 2].map((id) => ({ queryKey: ['timed', id], queryFn: () => api('/../timed/' + id) }))
export async function loader(queryClient) {
  await queryClient.prefetchQuery(queries[0])
  await queryClient.prefetchQuery(queries[1])
}
export const Page = () => useQueries({ queries }).length
`
const FADING_IN = `import { useQuery } from '@tanstack/react-query'
import { useEffect, useRef, useState } from 'react'
import { productsQuery } from '../queries.ts'
export const loader = (queryClient) => queryClient.prefetchQuery(productsQuery)
const Count = () => useQuery(productsQuery).data?.length
export function Page() {
  const [ref, [isShown, setShown]] = [useRef(), useState(false)]
  useEffect(() => {
    new IntersectionObserver(async ([{ isIntersecting, target }]) => {
      await target.animate({ opacity: [0, 1] }, 20).finished
      await fetch('/opacity/' + getComputedStyle(document.documentElement).opacity)
      requestAnimationFrame(() => setShown(isIntersecting))
    }).observe(ref.current)
  }, [])
  return <p ref={ref}>Products: {isShown && <Count />}</p>
}
`
const requested = []
const LINKS = ['/one', '/two?id=1', '/two?id=2', '/three']
let onTimedRequest = () => {}
let broken

const app = useShop({
  pages: {
    start: `${UNAWAITED.replace('<Shelf', '<><Links /><Shelf').replace('.data} />', '.data} /></>')}
const Links = () => ${JSON.stringify(LINKS)}.map((href) => <a key={href} href={href}>Go</a>)`,
    ...Object.fromEntries(['one', 'two', 'three'].map((name) => [name, UNAWAITED])),
    serial: SERIAL,
    fading: FADING_IN,
  },
  middleware(request, response, next) {
    requested.push(request.url)
    if (request.url === broken) return response.writeHead(500).end()
    if (request.url.startsWith('/opacity/')) return response.end()
    if (!request.url.startsWith('/timed/')) return next()
    onTimedRequest()
    response.end('1')
  },
  prepare: (files) => files.edit('src/App.tsx', (source) => source.replace(/<nav>[^]*<\/nav>/, '')),
})
const cli = (args, env?) => run(['node', join(ROOT, 'dist/cli.js'), ...args], { cwd: app.files.root, env })
const check = (args, env?) => cli(['check', '--url', app.origin, ...args], env)
const namesIn = ({ stdout }) => JSON.parse(stdout).audits.map(({ name }) => name)

test('shards share a crawl out, and merge makes one report and one baseline of them', async () => {
  const known = { in: '/one', rule: 'lost-prefetch', queryKey: ['products'], file: 'src/pages/one.tsx' }
  app.files.write('known.json', JSON.stringify({ version: 1, entries: [known, { ...known, rule: 'waterfall' }] }))
  const shards = []
  for (const index of [1, 2]) {
    shards.push(await check(['/start', '--crawl', '--json', '--baseline=known.json', `--shard=${index}/2`]))
    app.files.write(`${index}.json`, shards.at(-1).stdout)
  }
  expect(shards.flatMap(namesIn).sort()).toEqual(['/start', ...LINKS].sort())
  expect(shards.map((shard) => namesIn(shard).length)).not.toContain(0)

  const merged = await cli(['merge', '2.json', '1.json', '--json'])
  expect([merged.status, namesIn(merged).length]).toEqual([1, 5])
  expect(merged.output).toContain('Checked 5 pages: 3 errors.')

  const updated = await cli(['merge', '1.json', '2.json', '--baseline=known.json'], { PREFETCH_GUARD_UPDATE: '1' })
  const entries = JSON.parse(app.files.read('known.json')).entries.map((entry) => `${entry.in} ${entry.rule}`)
  expect([updated.status, entries]).toEqual([
    0,
    ['/one', '/start', '/three', '/two'].map((route) => `${route} lost-prefetch`),
  ])

  for (const [files, cause] of [
    [['1.json'], 'No report is of shard 2/2.'],
    [['1.json', '1.json'], 'Shard 1/2 is there twice.'],
    [['1.json', 'known.json'], "known.json: it is not a shard's report"],
    [['1.json', 'none.json'], 'no such file'],
  ])
    expect(await cli(['merge', ...files])).toMatchObject({ status: 2, output: expect.stringContaining(cause) })
})

test('an update keeps the entries of a route that a limit or an error kept it from judging whole', async () => {
  const routes = ['/*', '/start', '/three', '/two?id=*']
  const entries = routes.map((route) => ({ in: route, rule: 'waterfall', queryKey: ['fixed'], file: 'src/App.tsx' }))
  async function update(...args) {
    app.files.write('kept.json', JSON.stringify({ version: 2, entries }))
    await check([...args, '--baseline=kept.json'], { PREFETCH_GUARD_UPDATE: '1' })
    return JSON.parse(app.files.read('kept.json')).entries.flatMap((entry) =>
      entry.rule === 'waterfall' ? entry.in : [],
    )
  }
  // The crawl reaches the first of the two URLs of `/two`.
  expect(await update('/start', '--crawl', '--max-pages=3')).toEqual(['/*', '/three', '/two?id=*'])
  broken = '/two?id=2'
  onTestFinished(() => (broken = undefined))
  expect(await update('/two?id=1', broken, '/three')).toEqual(['/*', '/start', '/two?id=*'])
  expect(await update('/two?id=1', '/three')).toEqual(['/*', '/start'])
})

test('routes load side by side and are told in order, and a verdict that rests on time is confirmed alone', async () => {
  // The first request and the first load each ask twice.
  let asked = 0
  // The dev server runs in this process, and so reads this clock.
  const now = performance.now.bind(performance)
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + Math.min(asked, 4) * 300)
  onTestFinished(() => clock.mockRestore())
  onTimedRequest = () => (asked += 1)
  const { output } = await check(['/one', '/serial', '/two', '/three', '--workers=3'])
  expect(output.match(/^\[\d.*/gm).map((line) => line.split(/ |:/)[1])).toEqual(['/one', '/serial', '/two', '/three'])
  expect([asked, output]).toEqual([8, expect.stringContaining('/serial: no findings')])
})

test('a page is not drawn, yet what waits to be in view and for an animation is still read', async () => {
  const { output } = await check(['/fading'])
  expect(output).toContain('Checked 1 page: no findings.')
  expect(requested).toContain('/opacity/0')
})
