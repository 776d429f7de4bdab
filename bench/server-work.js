import { once } from 'node:events'
import { createServer } from 'node:http'
import { createApp, startServer } from './harness.js'
import { interleave, printRatio } from './measure.js'

function requesting(server, query, guarded) {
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

export async function serverWork() {
  const api = createServer((request, response) =>
    response.end(JSON.stringify({ name: `Item ${request.url.slice(1)}`, tags: ['a', 'b'] })),
  )
  await once(api.listen(0, '127.0.0.1'), 'listening')
  const [plain, guarded] = [await startServer(createApp('plain'), false), await startServer(createApp('guarded'), true)]
  for (const [title, query] of [
    ['Response, 100 queries over HTTP', `queries=100&api=http://127.0.0.1:${api.address().port}`],
    ['Response, 1,000 queries in memory', 'queries=1000'],
  ]) {
    const samples = await interleave(
      { plain: requesting(plain, query, false), guarded: requesting(guarded, query, true) },
      { rounds: 100, warmUp: 30 },
    )
    printRatio(title, samples.guarded, samples.plain, 'time')
    printRatio('The same, as server time with the work after the response', samples.guarded, samples.plain, 'busy')
  }
  await Promise.all([plain.stop(), guarded.stop()])
  api.close().closeAllConnections()
}
