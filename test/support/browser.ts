import { chromium } from 'playwright-core'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { REPORT_PATH, VIEW_SYMBOL } from '../../src/core/protocol/page.ts'

import { QUIET_MS } from '../../src/runtime/probe/quiet.ts'

export function launchBrowser() {
  return chromium.launch({ executablePath: process.env.CHROME_PATH, args: ['--disable-gpu', '--disable-quic'] })
}

export async function fetchAudits(origin) {
  return (await (await fetch(origin + REPORT_PATH)).json()).audits
}

/** Waits until the page's audit has settled, and returns it as the overlay and as the report have it. */
export async function settle(page, timeout = 60_000) {
  const handle = await page.waitForFunction(
    (name) => globalThis[Symbol.for(name)]?.settled && globalThis[Symbol.for(name)],
    VIEW_SYMBOL,
    { polling: 25, timeout },
  )
  const view = await handle.jsonValue()
  const audit = (await fetchAudits(new URL(page.url()).origin)).find(({ id }) => id === view.load)
  return { view, audit }
}

/** Follows the page's socket, to tell when it has said all that it has to say and the server has answered. */
function watchIdleness(page) {
  let phase
  let unanswered = 0
  page.on('websocket', (socket) => {
    unanswered = 0
    socket.on('framesent', ({ payload }) => {
      const status = String(payload).startsWith('{') && JSON.parse(payload).data?.status
      if (status) [phase, unanswered] = [status.phase, unanswered + 1]
    })
    socket.on(
      'framereceived',
      ({ payload }) => (unanswered -= Number(String(payload).includes('"prefetch-guard:view"'))),
    )
  })
  // Timers fire in order, so this one comes after any with which the page sends what it has recorded.
  return async () => {
    await page.evaluate((delay) => new Promise((resolve) => setTimeout(resolve, delay)), QUIET_MS + 20)
    while (phase === 'busy' || unanswered > 0) await new Promise((resolve) => setTimeout(resolve, 25))
  }
}

/** Chromium can lose the order to close a page that is in the middle of a reload, and Playwright then waits for ever. */
async function closePage(page) {
  const leave = () => page.goto('about:blank')
  await leave()
    .catch(leave)
    .catch(() => {})
  await page.close()
}

/** One browser for the current suite. Each test's pages close when it ends. */
export function useBrowser() {
  let browser
  let shared
  let sharedTab
  beforeAll(async () => void (browser = await launchBrowser()))
  afterAll(() => browser?.close())

  /** Pages without options share a context, whose warm cache makes them load faster. */
  async function newPage(options?) {
    const context = options ? await browser.newContext(options) : (shared ??= await browser.newContext())
    const page = await context.newPage()
    onTestFinished(() => (options ? context.close() : closePage(page)))
    return page
  }

  async function load(url, page?) {
    // One tab for most loads: a new renderer process costs more than the load itself.
    page ??= sharedTab ??= await (shared ??= await browser.newContext()).newPage()
    for (const event of ['pageerror', 'websocket']) page.removeAllListeners(event)
    const errors = []
    page.on('pageerror', (error) => errors.push(error.message))
    const whenIdle = watchIdleness(page)
    const response = await page.goto(url)
    if (!response.ok()) throw new Error(`${url} answered ${response.status()}: ${await response.text()}`)
    const { view, audit } = await settle(page)
    return {
      page,
      view,
      audit,
      errors,
      findingOf: (rule) => audit.findings.find((finding) => finding.rule === rule),
      auditWhenIdle: async () => (await whenIdle(), (await settle(page)).audit),
    }
  }

  return { newPage, load }
}
