// The route check against servers that are not plain and prompt.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { useDevServer } from '../../support/dev-server.ts'
import { ROOT, run } from '../../support/processes.ts'

const check = (origin, ...args) => run(['node', join(ROOT, 'dist/cli.js'), 'check', '--url', origin, ...args])
const before = (middleware) => ({
  name: 'before',
  enforce: 'pre',
  configureServer: ({ middlewares }) => void middlewares.use(middleware),
})

describe('with a self-signed certificate, over HTTP/2', () => {
  const make = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=example.test -keyout -'
  const pem = execFileSync('openssl', make.split(' '), { stdio: 'pipe' })
  const refused = []
  function refuseOnce(request, response, next) {
    if (!request.url.includes('/deps/') || refused.length > 0) return next()
    refused.push(request.httpVersion)
    response.writeHead(504).end()
  }
  const app = useDevServer({ config: { server: { https: { key: pem, cert: pem } }, plugins: [before(refuseOnce)] } })

  test('the check sees both requests and the page, and repeats a load that Vite outdated', async () => {
    const { status, output } = await check(app.origin, '--timeout=3600', '/faults/sharedClient')
    expect([status, refused, output]).toEqual([1, ['2.0'], expect.stringContaining('Checked 1 page: 1 error.')])
  })
})

describe('when modules do not load', () => {
  function spoil(request, response, next) {
    if (request.url.startsWith('/src/scenarios/odd.tsx')) return
    if (request.url.startsWith('/src/scenarios/links.tsx')) return response.writeHead(500).end()
    next()
  }
  const app = useDevServer({ config: { plugins: [before(spoil)] } })

  test('the check names those that hang and those that failed', async () => {
    await check(app.origin, '/correct/prefetched')
    const { status, output } = await check(app.origin, '--timeout=5', '/odd/numbered', '/links/prefetched')
    expect(output).toContain('/odd/numbered: It timed out after 5 s, still waiting for /src/scenarios/odd.tsx.')
    expect(output).toContain('and could not load /src/scenarios/links.tsx.')
    expect(status).toBe(2)
  })

  test('an https address of a plain server is told apart from no server', async () => {
    const { status, output } = await check(app.origin.replace('http:', 'https:'))
    expect([status, output]).toEqual([2, expect.stringContaining('does not speak HTTPS. Give --url with http://.')])
  })
})
