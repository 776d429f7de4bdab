import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fetchAudits, useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'
import { hostileText } from '../../support/hostile-text.ts'
import { connect, QUIET } from '../../support/socket.ts'

const SECRET = 'planted-private-text'
const app = useDevServer({
  prepare(files) {
    files.write('.env', `A=${SECRET}\n`)
    files.write('notes.txt', `${SECRET}\n`)
    const map = btoa(
      JSON.stringify({ version: 3, sources: ['../.env'], sourcesContent: [''], names: [], mappings: 'AAAA' }),
    )
    files.write('src/mapped.js', `export default 1\n//# sourceMappingURL=data:application/json;base64,${map}`)
  },
})
const browser = useBrowser()

test('credentials in a key or a URL are shown nowhere', async () => {
  const { audit, view } = await browser.load(`${app.origin}/odd/credentials?page=2&api_key=hunter2`)
  expect(audit.name).toBe('/odd/credentials?page=2&api_key=[redacted]')
  expect(audit.findings[0].queryKey).toEqual(['feed', { accessToken: '[redacted]' }])
  expect(app.log).toContain("useQuery(query(['feed', { accessToken: '[redacted]' }]))")
  expect(JSON.stringify([await fetchAudits(app.origin), view, app.log])).not.toContain('hunter2')
})

test('keys and URLs stay text in the overlay', async () => {
  const value = fc.sample(hostileText, { seed: 7, numRuns: 12 }).join('')
  const page = await browser.newPage({})
  const { view, audit } = await browser.load(
    `${app.origin}/odd/text?value=${encodeURIComponent(`<img src=x onerror=document.title=1>${value}`)}`,
    page,
  )
  await page.locator('.badge').click()
  expect(audit.findings[0].queryKey[1]).toContain(value)
  for (const tab of ['Findings', 'Timeline']) {
    await page.getByRole('tab', { name: tab }).click()
    expect(await page.getByRole('dialog').textContent()).toContain(view.groups[0].members[0].key)
    expect(await page.getByRole('dialog').locator('img, script, iframe').count()).toBe(0)
  }
  expect(await page.title()).toBe('Fixture')
})

test('a forged stack cannot make a code frame read what Vite does not serve', async () => {
  const socket = await connect(app)
  const { root } = app.files
  await fetch(`${app.origin}/src/mapped.js`)
  for (const file of [
    `${root}/.env`,
    `${root}/notes.txt`,
    `${app.origin}/.env`,
    `${app.origin}/@fs${root}/.env`,
    `${app.origin}/src/../notes.txt`,
    `${app.origin}/src/mapped.js`,
  ]) {
    const response = await fetch(`${app.origin}/odd/numbered?n=1`)
    const view = await socket.report(response, await response.text(), ['needed-1'], {
      stack: `Error\n    at Page (${file}:1:1)`,
    })
    expect(view.groups[0].rule).toBe('missing-prefetch')
    expect(JSON.stringify(view) + app.log).not.toContain(SECRET)
  }
})

test('malformed messages are dropped, and the server carries on', async () => {
  const socket = await connect(app)
  const valid = { load: 'bad', url: '/bad', offset: 0, events: [], status: QUIET }
  const deepKey = { type: 'key', query: 'q', client: 0, at: 0, key: JSON.parse(`${'['.repeat(100)}${']'.repeat(100)}`) }
  for (const message of [
    ...fc.sample(fc.jsonValue(), { seed: 7, numRuns: 50 }),
    { ...valid, events: [{ type: 'fetch' }] },
    { ...valid, events: [deepKey] },
  ])
    socket.send(message)
  await socket.ask({ ...valid, load: 'good', url: '/good' })
  expect(app.log.match(/malformed message/g)).toHaveLength(1)
  expect(app.log).not.toContain('fault of its own')
  expect((await fetchAudits(app.origin)).map(({ name }) => name)).not.toContain('/bad')
})

test('a load with a gap or past the limit says that it is incomplete', async () => {
  const socket = await connect(app)
  const message = { url: '/partial', offset: 0, events: [], status: QUIET }
  expect(await socket.ask({ ...message, load: 'gap', offset: 5 })).toMatchObject({
    incomplete: true,
    notices: [expect.stringContaining('missed a part')],
  })
  expect(await socket.ask({ ...message, load: 'full', status: { ...QUIET, overflowed: true } })).toMatchObject({
    incomplete: true,
    notices: [expect.stringContaining('200,000 events')],
  })
})
