import { once } from 'node:events'
import { createServer } from 'node:http'
import { createApp, expectWatched, installTools, startServer } from './harness.js'
import { batch, interleave, pairsOf, printRatio } from './measure.js'

/** Two processes of one program differ by a few percent for as long as they live, so each row starts several. */
const STARTS = 8

export function requesting(server, query, guarded) {
  return async () => {
    const before = await server.stats()
    const start = performance.now()
    const response = await fetch(`${server.origin}/?${query}`, { headers: { accept: 'text/html' } })
    const html = await response.text()
    const time = performance.now() - start
    if (!html.includes('Item 99') || response.headers.has('server-timing') !== guarded)
      throw new Error(`Unexpected response: ${html.slice(0, 500)}`)
    return { time, busy: (await server.stats()).busy - before.busy }
  }
}

async function compare(query, { mode = 'guarded', size = 5, ...options }) {
  const rounds = []
  for (let start = 0; start < STARTS; start += 1) {
    const plain = await startServer(createApp('plain'), 'plain', options)
    const guarded = await startServer(createApp('guarded'), mode, options)
    const arms = {
      plain: batch(size, requesting(plain, query, false)),
      guarded: batch(size, requesting(guarded, query, mode === 'guarded')),
    }
    await interleave(arms, { rounds: 0, warmUp: 2 })
    // A process's first full collection slows its `nextTick` for good. Every real server has had one, so both arms do.
    await Promise.all([plain, guarded].map((server) => server.stats({ collectGarbage: true })))
    rounds.push(...(await interleave(arms, { rounds: 20, warmUp: 6 })))
    if (mode === 'guarded') await expectWatched(guarded.origin, query)
    await Promise.all([plain.stop(), guarded.stop()])
  }
  return rounds
}

export async function withApi(work) {
  const api = createServer((request, response) =>
    response.end(JSON.stringify({ name: `Item ${request.url.slice(1)}`, tags: ['a', 'b'] })),
  )
  await once(api.listen(0, '127.0.0.1'), 'listening')
  await work(`queries=100&api=http://127.0.0.1:${api.address().port}`)
  api.close().closeAllConnections()
}

const nodes = () => [
  [`Node ${parseInt(process.versions.node)}`, {}],
  ['Node 24', { execPath: installTools() }],
]

export const overHttp = () =>
  withApi(async (query) => {
    for (const [name, options] of nodes()) {
      // On Node 20 the goal is 0.05 above what `floor` measures.
      const goal = name === 'Node 20' ? undefined : 1.05
      printRatio(`Dev response, 100 queries over HTTP, ${name}`, pairsOf(await compare(query, options), 'time'), goal)
    }
  })

export const inWorkers = () =>
  withApi(async (query) => {
    for (const host of ['Cloudflare', 'Nitro'])
      printRatio(
        `The same under ${host}`,
        pairsOf(await compare(query, { host, execPath: installTools() }), 'time'),
        1.1,
      )
  })

export async function inMemory() {
  for (const [name, options] of nodes()) {
    const title = `1,000 queries in memory, with the work after the response, ${name}`
    printRatio(title, pairsOf(await compare('queries=1000', { ...options, size: 2 }), 'busy'), 1.2)
  }
}

/** What any tool pays that tells concurrent requests apart: an `AsyncLocalStorage` scope, and no plugin. */
export const floor = () =>
  withApi(async (query) => {
    printRatio(
      'Request tracking alone, 100 queries over HTTP',
      pairsOf(await compare(query, { mode: 'tracked' }), 'time'),
    )
    printRatio(
      'Request tracking alone, 1,000 queries in memory',
      pairsOf(await compare('queries=1000', { mode: 'tracked', size: 2 }), 'busy'),
    )
  })
