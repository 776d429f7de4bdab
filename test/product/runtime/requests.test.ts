// Odd requests, odd values and faults. None may harm the app, and none may pass for a clean page.
import { once } from 'node:events'
import { createServer, get, request as forward } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { fetchAudits, settle, useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'
import { connect } from '../../support/socket.ts'

function extraRoutes(request, response, next) {
  if (request.url === '/moved') return response.writeHead(302, { location: '/odd/numbered?n=moved' }).end()
  if (request.url === '/frame')
    return response
      .writeHead(200, { 'content-type': 'text/html' })
      .end('<iframe src="/odd/numbered?n=framed"></iframe>')
  if (request.url.includes('own-timing')) response.setHeader('server-timing', 'db;dur=5')
  next()
}

const app = useDevServer({
  config: { plugins: [{ name: 'extra', configureServer: ({ middlewares }) => void middlewares.use(extraRoutes) }] },
})
const browser = useBrowser()
const keysOf = ({ findings }) => findings.map(({ rule, queryKey }) => `${rule} ${queryKey[0]}`)
const numbered = (n) => [`missing-prefetch needed-${n}`, `unused-prefetch spare-${n}`]
const auditNamed = async (name) => (await fetchAudits(app.origin)).find((audit) => audit.name === name)

test('a finding is printed once, with a code frame, however often its page loads', async () => {
  for (let round = 0; round < 2; round += 1) await browser.load(`${app.origin}/faults/missing`)
  expect(app.log.match(/✖ missing-prefetch src\/scenarios\/faults\.tsx/g)).toHaveLength(1)
  expect(app.log).toMatch(/> \d+ \| +Page: \(\) => useQuery\(posts\)/)
})

test('200 requests at once each keep their own findings', async () => {
  const socket = await connect(app)
  const responses = await Promise.all(
    Array.from({ length: 200 }, (_, n) => fetch(`${app.origin}/odd/numbered?n=${n}&delay=${(n * 37) % 100}`)),
  )
  // What a browser sends for each page, less the cost of 200 tabs.
  const views = await Promise.all(
    responses.map(async (response, n) => socket.report(response, await response.text(), [`needed-${n}`])),
  )
  const audits = await fetchAudits(app.origin)
  expect(views.map(({ load }) => keysOf(audits.find(({ id }) => id === load)))).toEqual(
    views.map((_, n) => numbered(n)),
  )
})

test('aborted, unfollowed and redirected requests leave only the page that loaded', async () => {
  await expect(
    fetch(`${app.origin}/odd/numbered?n=aborted&delay=200`, { signal: AbortSignal.timeout(20) }),
  ).rejects.toThrow()
  await fetch(`${app.origin}/odd/numbered?n=unfollowed`)
  const { audit } = await browser.load(`${app.origin}/moved`)
  expect([audit.name, keysOf(audit)]).toEqual(['/odd/numbered?n=moved', numbered('moved')])
  expect(JSON.stringify(await fetchAudits(app.origin)) + app.log).not.toMatch(/aborted|unfollowed/)
})

test("an app's own Server-Timing is kept", async () => {
  const { page, audit } = await browser.load(`${app.origin}/odd/numbered?n=own-timing`)
  expect(
    await page.evaluate(() => performance.getEntriesByType('navigation')[0].serverTiming.map(({ name }) => name)),
  ).toEqual(['db', 'prefetch-guard'])
  expect(keysOf(audit)).toEqual(numbered('own-timing'))
})

test('an iframe is a page of its own', async () => {
  await (await browser.newPage()).goto(`${app.origin}/frame`)
  await expect
    .poll(async () => keysOf((await auditNamed('/odd/numbered?n=framed')) ?? { findings: [] }))
    .toEqual(numbered('framed'))
})

test('the back button shows a stored copy, which is not judged', async () => {
  const { page, audit } = await browser.load(`${app.origin}/correct/prefetched`)
  await page.goto(`${app.origin}/frame`)
  await page.goBack()
  expect((await settle(page)).view).toMatchObject({
    errors: 0,
    warnings: 0,
    notices: [expect.stringContaining('stored copy')],
  })
  expect(await auditNamed('/correct/prefetched')).toEqual(audit)
})

test('a fetch that never ends leaves the audit unsettled, and is reported all the same', async () => {
  await (await browser.newPage()).goto(`${app.origin}/odd/neverEnds`)
  await expect.poll(() => app.log).toContain("['stuck']")
  expect((await auditNamed('/odd/neverEnds')).settled).toBe(false)
})

test('odd keys are reported, cut to size', async () => {
  const { audit, errors } = await browser.load(`${app.origin}/odd/keys`)
  const keys = Object.fromEntries(audit.findings.map(({ queryKey }) => queryKey))
  expect(errors).toEqual([])
  expect(keys).toMatchObject({
    bigint: '10n',
    instance: { cents: 5 },
    hostile: { trap: '[unreadable]' },
    frozen: { a: [1] },
    long: `${'k'.repeat(1000)}…`,
  })
  expect(JSON.stringify([keys.cycle, keys.deep])).toMatch(/"self":"…".*"inner":"…"/)
})

test('odd data is measured or passed over, and never sent', async () => {
  const { audit, view, page } = await browser.load(`${app.origin}/odd/data`)
  expect(await page.getByText('success').count()).toBe(8)
  expect(audit.findings.map(({ cause }) => cause)).toEqual(Array(8).fill('not-dehydrated'))
  expect(view.timeline.rows.find(({ key }) => key === "['huge']").size).toBe('50 MB')
  expect(JSON.stringify([audit, view])).not.toContain('dddd')
})

test.for(['server', 'browser'])('a fault in the probe on the %s harms nothing, and is reported once', async (side) => {
  const before = app.log.length
  await browser.load(`${app.origin}/odd/probeFault?side=${side}`)
  const { page, errors, audit } = await browser.load(`${app.origin}/odd/probeFault?side=${side}`)
  await expect.poll(() => page.getByText('success').count()).toBe(2)
  expect(errors).toEqual([])
  expect(audit).toMatchObject({ incomplete: true, findings: [] })
  expect(app.log.slice(before).match(/hit a fault of its own.*planted fault/g)).toHaveLength(1)
})

test('behind a proxy that strips the header, the browser alone is judged, and one line says so', async () => {
  const proxy = createServer((request, response) => {
    const upstream = forward(app.origin + request.url, { headers: request.headers }, (answer) => {
      delete answer.headers['server-timing']
      answer.pipe(response.writeHead(answer.statusCode, answer.headers))
    })
    request.pipe(upstream)
  }).listen(0, '127.0.0.1')
  proxy.on('upgrade', (request, socket, head) => app.server.httpServer.emit('upgrade', request, socket, head))
  await once(proxy, 'listening')
  onTestFinished(() => void proxy.close().closeAllConnections())
  const load = async (path) => (await browser.load(`http://127.0.0.1:${proxy.address().port}${path}`)).audit

  expect(keysOf(await load('/odd/numbered?n=proxied'))).toEqual(numbered('proxied'))
  expect(keysOf(await load('/faults/missing?proxied'))).toEqual(['missing-prefetch posts'])
  expect(keysOf(await load('/correct/prefetched?proxied'))).toEqual([])
  expect(app.log.match(/without the plugin's Server-Timing header/g)).toHaveLength(1)
})

test("the report obeys Vite's host and CORS checks", async () => {
  const ask = (headers) =>
    new Promise((resolve) =>
      get(`${app.origin}/__prefetch-guard/report.json`, { headers }, (response) => resolve(response.resume())),
    )
  expect((await ask({})).statusCode).toBe(200)
  expect((await ask({ host: 'other.example' })).statusCode).toBe(403)
  expect((await ask({ origin: 'https://other.example' })).headers['access-control-allow-origin']).toBeUndefined()
})

test('a closed socket harms nothing, and after a restart the open page is audited again', async () => {
  const { page, errors, audit } = await browser.load(`${app.origin}/odd/numbered?n=restart`)
  app.server.config.inlineConfig.server.port = Number(new URL(app.origin).port)
  await Promise.all([page.waitForEvent('load'), app.server.restart()])
  const after = (await settle(page)).audit
  expect(after.id).not.toBe(audit.id)
  expect(keysOf(after)).toEqual(numbered('restart'))
  expect(errors).toEqual([])
})
