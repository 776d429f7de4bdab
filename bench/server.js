// A dev server for the app in the current directory, which reports its costs to its parent.
import { AsyncLocalStorage } from 'node:async_hooks'
import { readFileSync } from 'node:fs'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { createServer } from 'vite'

let collecting = 0

const rendering = {
  name: 'rendering',
  enforce: 'pre',
  configureServer: (server) => () =>
    server.middlewares.use(async (request, response) => {
      const { render } = await server.ssrLoadModule('/entry-server.jsx')
      const template = await server.transformIndexHtml('/', readFileSync('index.html', 'utf8'))
      const body = await render(new URL(request.url, 'http://localhost').searchParams)
      response.setHeader('content-type', 'text/html').end(template.replace('<!--body-->', () => body))
    }),
}

const storage = new AsyncLocalStorage()
const tracking = {
  name: 'tracking',
  configureServer: (server) => void server.middlewares.use((request, _, next) => storage.run({ request }, next)),
}

const { ARM, HOST } = process.env
const server = await createServer({
  appType: 'custom',
  logLevel: 'error',
  plugins: [ARM === 'tracked' && tracking, !HOST && rendering],
  server: { host: '127.0.0.1', port: 0 },
})
await server.listen()

// The plugin's listener is first, so it runs between these two.
let began
server.ws.on('connection', (socket) => {
  socket.prependListener('message', () => (began = performance.now()))
  socket.on('message', () => (collecting += performance.now() - began))
})

process.send(new URL(server.resolvedUrls.local[0]).origin)
process.on('disconnect', () => server.close().then(() => process.exit()))
process.on('message', async ({ collectGarbage }) => {
  for (let turn = 0; turn < 3; turn += 1) await nextTurn()
  if (collectGarbage) globalThis.gc()
  process.send({ busy: performance.eventLoopUtilization().active, collecting, heap: process.memoryUsage().heapUsed })
})
