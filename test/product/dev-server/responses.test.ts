// Whatever an app does with a response, the plugin adds its own Server-Timing value and changes nothing else.
import { once } from 'node:events'
import { createServer as createHttpServer, get } from 'node:http'
import fc from 'fast-check'
import { createServer } from 'vite'
import { afterAll, beforeAll, expect, test } from 'vitest'
import prefetchGuard from '../../../dist/index.js'
import { scratchCopy } from '../../support/dev-server.ts'

const OWN_VALUE = /^prefetch-guard;desc="[\w-]+"$/
const files = scratchCopy(undefined, 'responses')
const servers = []
let calls

function answer(_, response) {
  try {
    for (const [method, ...args] of structuredClone(calls)) {
      if (method === 'set') response[args[0]] = args[1]
      else response[method](...args)
    }
    response.end('end')
  } catch {
    response.end('refused')
  }
}

beforeAll(async () => {
  for (const plugins of [[], [prefetchGuard()]]) {
    // CORS would set a header first, and Node takes another path once one is set.
    const server = { middlewareMode: true, ws: false, cors: false } as const
    const vite = await createServer({
      root: files.root,
      configFile: false,
      appType: 'custom',
      plugins,
      server,
      logLevel: 'silent',
    })
    const http = createHttpServer(vite.middlewares.use(answer)).listen(0, '127.0.0.1')
    await once(http, 'listening')
    servers.push({ vite, http })
  }
})
afterAll(async () => {
  for (const { vite, http } of servers) await Promise.all([vite.close(), http.close()])
  files.remove()
})

async function ask({ http }) {
  const [response] = await once(get({ host: '127.0.0.1', port: http.address().port, agent: false }), 'response')
  const { date: _, 'server-timing': timing = [], ...headers } = response.headersDistinct
  return {
    status: [response.statusCode, response.statusMessage],
    headers,
    timing: timing.filter((value) => !OWN_VALUE.test(value)),
    body: Buffer.concat(await response.toArray()).toString(),
    isMarked: timing.some((value) => OWN_VALUE.test(value)),
  }
}

const name = fc.constantFrom('location', 'set-cookie', 'Set-Cookie', 'content-type', 'server-timing', 'Server-Timing')
const text = fc.constantFrom('text/html', 'a=1', 'db;dur=5', '')
const value = fc.oneof(text, fc.array(text, { minLength: 1, maxLength: 2 }), fc.nat(9))
const pairs = fc.array(fc.tuple(name, value), { maxLength: 4 })
const headers = fc.oneof(
  pairs,
  pairs.map((list) => list.flat()),
  pairs.map(Object.fromEntries),
  fc.constantFrom(undefined, null),
)
const status = fc.constantFrom(200, 302, 404, 500)
const call = fc.oneof(
  fc.tuple(fc.constantFrom('setHeader', 'appendHeader'), name, value),
  fc.tuple(fc.constant('removeHeader'), name),
  fc.tuple(fc.constant('set'), fc.constant('statusCode'), status),
  fc.tuple(fc.constant('set'), fc.constant('statusMessage'), fc.constant('Set')),
  fc.tuple(fc.constant('writeHead'), status, headers),
  fc.tuple(fc.constant('writeHead'), status, fc.constantFrom('Given', undefined, null), headers),
  fc.constantFrom(['flushHeaders'], ['write', 'chunk']),
)

test('any sequence of calls gives the same status, headers and body', async () => {
  let marked = 0
  const property = fc.asyncProperty(fc.array(call, { maxLength: 4 }), async (sequence) => {
    calls = sequence
    const [plain, { isMarked, ...guarded }] = await Promise.all(servers.map(ask))
    fc.pre(!plain.body.includes('refused'))
    expect({ ...guarded, isMarked: false }).toEqual(plain)
    marked += Number(isMarked)
  })
  const redirect = [['writeHead', 302, undefined, { location: '/next', 'set-cookie': 'a=1' }]]
  await fc.assert(property, { seed: 1, numRuns: 400, examples: [[redirect]] })
  expect(marked).toBeGreaterThan(200)
})
