import { appendFileSync } from 'node:fs'
import { defineConfig } from 'vite'
import prefetchGuard from 'vite-plugin-prefetch-guard'

const valid = new Set()
const spent = new Set()

/** A session's cookie rotates with each use. Using an old one again ends the session, as does `/leave`. */
function answerSession(request, response) {
  const [, name, turn] = /session=(\w+)-(\d+)/.exec(request.headers.cookie ?? '') ?? []
  if (turn === '0' && !spent.has(`${name}-0`)) valid.add(name)
  if (spent.has(`${name}-${turn}`) || request.url.endsWith('?end')) valid.delete(name)
  spent.add(`${name}-${turn}`)
  if (valid.has(name)) response.setHeader('set-cookie', `session=${name}-${Number(turn) + 1}; Path=/`)
  response.end(String(valid.has(name)))
}

function serveApi(request, response, next) {
  appendFileSync('node_modules/requests.log', `${request.url}\n`)
  if (request.url.startsWith('/api/session')) return answerSession(request, response)
  if (request.url === '/api/feed') return response.writeHead(200).write('first')
  if (!request.url.startsWith('/api/')) return next()
  // Longer than a page takes to look quiet.
  setTimeout(() => response.end('"data"'), request.url.includes('slow') ? 800 : 0)
}

export default defineConfig({
  plugins: [
    prefetchGuard({ rules: { 'fetch-on-navigation': 'error' } }),
    { name: 'api', configureServer: ({ middlewares }) => void middlewares.use(serveApi) },
  ],
  optimizeDeps: { include: ['react/jsx-dev-runtime'] },
})
