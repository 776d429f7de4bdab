import { once } from 'node:events'
import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { CHECK_PATH } from '../../../src/dev-server/check-protocol.ts'
import { ACTION_CHANNEL } from '../../../src/core/protocol/actions.ts'
import { fetchAudits, useBrowser } from '../../support/browser.ts'
import { navigate } from '../../support/navigation.ts'
import { axeViolations, openOverlay } from '../../support/overlay.ts'
import { UNAWAITED, useShop } from '../../support/shop.ts'

const WINDOWS = `\uFEFF${UNAWAITED.replaceAll('\n', '\r\n')}`
const THROWS_ONCE_FIXED = UNAWAITED.replace(
  'export function Page() {',
  `$&
  const { data } = useQuery(productsQuery)
  useState(() => data && !import.meta.env.SSR && reportError(new Error('Too early')))`,
).replace(/^/, "import { useState } from 'react'\n")
const app = useShop({
  middleware(request, response, next) {
    if (request.url === '/fragile' && pageOf('fragile') !== UNAWAITED) response.writeHead(500).end('Broken')
    else next()
  },
  options: { baseline: 'known.json' },
  pages: {
    windows: WINDOWS,
    accepted: UNAWAITED,
    meant: WINDOWS,
    guarded: UNAWAITED,
    changed: UNAWAITED,
    first: UNAWAITED,
    second: UNAWAITED,
    third: UNAWAITED,
    fragile: UNAWAITED,
    throws: THROWS_ONCE_FIXED,
  },
})
const browser = useBrowser()
const pageOf = (name) => app.files.read(`src/pages/${name}.tsx`)
const hasBaseline = () => existsSync(join(app.files.root, 'known.json'))

/** News of a restored file would reload the next test's page, and withdraw the edits that it was offered. */
async function whenSeen(name) {
  const body = JSON.stringify({ files: [join(app.files.root, `src/pages/${name}.tsx`)] })
  expect(await (await fetch(`${app.origin}${CHECK_PATH}seen`, { method: 'POST', body })).json()).toBe(true)
}

async function openPanel(name, options = {}) {
  const opened = await openOverlay(browser, `${app.origin}/${name}`, options)
  await opened.badge.press('Enter')
  await opened.panel.waitFor()
  return opened
}

/** Speaks to this test's dev server as the panel does. */
async function connect(headers = {}) {
  const address = `${app.origin.replace('http', 'ws')}/?token=${app.server.config.webSocketToken}`
  const socket = new WebSocket(address, 'vite-hmr', { headers })
  onTestFinished(() => socket.close())
  let answer
  socket.on('message', (text) => JSON.parse(text).event === ACTION_CHANNEL.outcome && answer(JSON.parse(text).data))
  await once(socket, 'open')
  const send = (data) => socket.send(JSON.stringify({ type: 'custom', event: ACTION_CHANNEL.request, data }))
  return { send, ask: (data) => new Promise((resolve) => ((answer = resolve), send(data))) }
}

test('Ignore here asks for a reason, writes the comment, and can be undone', async () => {
  const { page, panel, badge } = await openPanel('meant')
  await page.evaluate(() => document.addEventListener('keydown', (event) => event.preventDefault()))
  await panel.getByRole('button', { name: 'Ignore here' }).click()
  await page.keyboard.type(' \n')
  await panel.getByText('A comment needs a reason.').waitFor()
  expect(await axeViolations(page)).toEqual([])
  await page.keyboard.type('best')
  await page.reload()
  expect(await panel.getByRole('textbox').inputValue()).toBe(' best')
  await panel.getByRole('textbox').press('End')
  await page.keyboard.type(' effort\n')

  await panel.getByText('Comments silenced 1 finding.').waitFor()
  await expect.poll(() => badge.textContent()).toBe('Prefetch guard: 0 of 1 prefetched, 1 ignored ')
  expect(await panel.locator('.exempt').textContent()).toContain("['products'] src/pages/meant.tsx:11It is ignored")
  expect(pageOf('meant')).toBe(WINDOWS.replace('  void', '  // prefetch-guard-ignore lost-prefetch: best effort\r\n$&'))
  await panel.getByRole('button', { name: 'Undo' }).click()
  await panel.getByRole('button', { name: 'Ignore here' }).waitFor()
  expect([pageOf('meant'), await panel.getByRole('textbox').count()]).toEqual([WINDOWS, 0])
})

test('the keyboard alone applies a diff and, after the reload, undoes it', async () => {
  const { page, panel } = await openPanel('windows', { colorScheme: 'dark', viewport: { width: 375, height: 1200 } })
  const focused = () =>
    page.evaluate(() => document.activeElement.shadowRoot?.activeElement?.textContent).catch(() => {})
  expect(await panel.locator('ins').allTextContents()).toContain('  await queryClient.prefetchQuery(productsQuery)')
  expect(await panel.locator('del .keyword').allTextContents()).toContain('void')
  expect(await axeViolations(page)).toEqual([])
  for (let presses = 0; presses < 12 && (await focused()) !== 'Apply anyway'; presses += 1)
    await page.keyboard.press('Tab')
  await page.keyboard.press('Enter')

  await panel.getByText('No findings').waitFor()
  expect(pageOf('windows')).toMatch(/^\uFEFFimport[^]*await queryClient.prefetchQuery\(productsQuery\)\r\n/)
  expect(await panel.textContent()).toContain('Applied the edit to src/pages/windows.tsx. It holds on this page')
  await expect.poll(focused).toBe('Undo')
  await page.keyboard.press('Enter')
  await panel.getByRole('button', { name: 'Apply' }).waitFor()
  expect(pageOf('windows')).toBe(WINDOWS)
  await whenSeen('windows')
})

test('an edit that fails is undone, and the panel says why', async () => {
  const { panel } = await openPanel('throws')
  await panel.getByRole('button', { name: 'Apply' }).click()
  await panel.getByText('The edit failed: the page then threw: Too early. Restored').waitFor()
  expect([pageOf('throws'), await panel.getByRole('button', { name: 'Undo' }).count()]).toEqual([THROWS_ONCE_FIXED, 0])
  await whenSeen('throws')
})

test('an edit after which the server fails is undone, with no page to report it', async () => {
  const page = await browser.newPage()
  const { view } = await browser.load(`${app.origin}/fragile`, page)
  await page.close()
  expect(await (await connect()).ask({ action: 'apply', id: view.groups[0].id })).toMatchObject({ done: true })
  expect(pageOf('fragile')).not.toBe(UNAWAITED)
  await expect
    .poll(async () => (await fetch(`${app.origin}/fragile`, { headers: { accept: 'text/html' } })).status)
    .toBe(200)
  expect(pageOf('fragile')).toBe(UNAWAITED)
  await whenSeen('fragile')
})

test('a verdict stays with its page and source, and each Undo takes back one edit', async () => {
  const { page, panel } = await openPanel('first')
  const undo = panel.getByRole('button', { name: 'Undo' })
  const visit = (name) => browser.load(`${app.origin}/${name}`, page).then(() => panel.waitFor())
  for (const name of ['first', 'second', 'third']) {
    await visit(name)
    expect(await panel.textContent()).not.toContain('It holds')
    await panel.getByRole('button', { name: 'Apply' }).click()
    await panel.getByText('It holds on this page').waitFor()
  }

  await Promise.all([
    page.waitForEvent('load'),
    app.files.edit('src/pages/third.tsx', (source) => `${source}// mine\n`),
  ])
  await visit('third')
  expect(await panel.textContent()).not.toContain('It holds')
  await undo.click()
  await panel.getByText('third.tsx has changed').waitFor()
  await panel.getByText('Applied the edit to src/pages/second.tsx').waitFor()

  // The pause lets the first click be answered, as it is under a hand.
  await Promise.all([page.waitForEvent('load'), undo.dblclick({ delay: 60 })])
  await visit('third')
  expect(['first', 'second'].map((name) => pageOf(name) === UNAWAITED)).toEqual([false, true])

  await Promise.all([page.waitForEvent('load'), app.files.write('src/pages/first.tsx', UNAWAITED)])
  await visit('third')
  expect(await undo.count()).toBe(0)
})

test("a navigation's finding leaves the list once it is accepted", async () => {
  await browser.load(`${app.origin}/accepted`, await browser.newPage())
  const { page, panel } = await openPanel('fetch-on-navigation')
  onTestFinished(() => rmSync(join(app.files.root, 'known.json'), { force: true }))
  const follow = () => navigate(page, () => page.getByRole('link', { name: 'No loader asks' }).press('Enter'))
  await follow()
  await panel.getByRole('button', { name: 'Accept' }).click()
  await page.waitForURL('**/fetch-on-navigation')
  await panel.getByText('No findings').waitFor()
  expect(await panel.textContent()).toContain('That covers the navigation to /missing-prefetch')
  expect((await follow()).view).toMatchObject({ groups: [], accepted: 1 })
})

test('Accept hides a finding from the overlay and the report, and Undo takes it back', async () => {
  const { panel } = await openPanel('accepted')
  expect(app.log).toContain('The baseline `known.json` does not exist yet.')
  await panel.getByRole('button', { name: 'Accept' }).press('Enter')
  await panel.getByText('The baseline known.json hides 1 finding here.').waitFor()
  expect(JSON.parse(app.files.read('known.json')).entries).toEqual([
    { in: '/accepted', rule: 'lost-prefetch', queryKey: ['products'], file: 'src/pages/accepted.tsx' },
  ])
  const audit = (await fetchAudits(app.origin)).find(({ name }) => name === '/accepted')
  expect(audit).toMatchObject({ findings: [], baselined: 1 })

  await panel.getByRole('button', { name: 'Undo' }).press('Enter')
  await panel.getByRole('button', { name: 'Accept' }).waitFor()
  expect(hasBaseline()).toBe(false)
})

test('a damaged baseline hides nothing, and Accept leaves it as it is', async () => {
  app.files.write('known.json', '<<<<<<< ours\n')
  onTestFinished(() => rmSync(join(app.files.root, 'known.json')))
  const { panel, view } = await openPanel('accepted')
  expect([view.errors, app.log]).toEqual([1, expect.stringContaining('merge-conflict marks')])
  await panel.getByRole('button', { name: 'Accept' }).click()
  await panel.getByText(/^Nothing was written\. .*merge-conflict marks/).waitFor()
  expect(app.files.read('known.json')).toBe('<<<<<<< ours\n')
})

test('a forged message, or one from another machine, writes nothing', async () => {
  const { view } = await browser.load(`${app.origin}/guarded`, await browser.newPage())
  const [{ id }] = view.groups
  const socket = await connect()
  for (const data of [null, 'apply', { action: 'write', id }, { action: 'apply', id, path: 'a.ts', after: 'text' }])
    socket.send(data)
  for (const action of ['apply', 'accept', 'undo'])
    expect(await socket.ask({ action, id: '../vite.config.ts' })).toMatchObject({ done: false })
  expect(await socket.ask({ action: 'undo', id })).toMatchObject({ done: false })

  // Only the headers name these, as a tunnel's would. The connection is to the test's own server.
  for (const headers of [{ origin: 'https://tunnel.example' }, { 'x-forwarded-for': '203.0.113.7' }]) {
    const remote = await connect(headers)
    for (const action of ['apply', 'accept'])
      expect((await remote.ask({ action, id })).text).toContain("opened on the dev server's machine")
    const question = { method: 'POST', headers, body: JSON.stringify({ load: view.load, edits: true }) }
    expect(await (await fetch(`${app.origin}${CHECK_PATH}audit`, question)).json()).toBeNull()
  }
  expect([pageOf('guarded'), hasBaseline()]).toEqual([UNAWAITED, false])
})

test('a stale Apply or Undo leaves a changed file alone', async () => {
  const page = await browser.newPage()
  const { view } = await browser.load(`${app.origin}/changed`, page)
  await page.close()
  const socket = await connect()
  const apply = { action: 'apply', id: view.groups[0].id }
  const { undoId } = await socket.ask(apply)
  app.files.edit('src/pages/changed.tsx', (source) => `${source}// mine\n`)
  const mine = pageOf('changed')
  expect(await socket.ask(apply)).toMatchObject({ done: false, text: expect.stringContaining('has changed since') })
  expect((await socket.ask({ action: 'undo', id: undoId })).text).toBe(
    'Nothing was written. src/pages/changed.tsx has changed since it was read.',
  )
  expect(pageOf('changed')).toBe(mine)
})
