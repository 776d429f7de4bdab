import { setTimeout as sleep } from 'node:timers/promises'
import type { Locator, Page, Request } from 'playwright-core'
import { createDebugger } from '../../core/debug.ts'
import { redactText } from '../../core/keys/redact.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { NAVIGATION_SYMBOL } from '../../core/protocol/page.ts'
import { LINKS, linksOn } from './links.ts'
import { orGiveUp, timedOut } from './load-page.ts'
import { getPath, type Target } from '../session.ts'

const debug = createDebugger('check')

const POLL_MS = 50
const CLICK_MS = 2000
/** A click that has led nowhere by now, with no request under way, is taken to lead nowhere. */
const NO_EFFECT_MS = 5000

/** Runs in the page. Routers preload on these events, and a visitor on a phone or in a hurry gets no such head start. */
export function muteHover(): void {
  const types = ['over', 'enter', 'move'].flatMap((name) => [`mouse${name}`, `pointer${name}`])
  for (const type of [...types, 'focus', 'focusin'])
    addEventListener(type, (event) => event.target !== window && event.stopImmediatePropagation(), true)
}

/** By mouse, or by keyboard when something covers the link. */
async function activate(link: Locator): Promise<void> {
  try {
    await link.click({ trial: true, timeout: CLICK_MS })
  } catch (error) {
    debug.caught('click the link with the mouse', error)
    return link.press('Enter', { noWaitAfter: true })
  }
  await link.click({ force: true, noWaitAfter: true })
}

function readPageState(page: Page) {
  return orGiveUp(
    page.evaluate(
      (name) => ({
        view: Reflect.get(globalThis, Symbol.for(name)) as PageView | undefined,
        route: location.pathname + location.search,
        document: performance.timeOrigin,
      }),
      NAVIGATION_SYMBOL,
    ),
  )
}

function followRequests(page: Page): () => number {
  const open = new Set<Request>()
  let lastEnd = Date.now()
  function end(request: Request): void {
    open.delete(request)
    lastEnd = Date.now()
  }
  page.on('request', (request) => void open.add(request))
  page.on('requestfinished', end).on('requestfailed', end)
  return () => (open.size > 0 ? 0 : Date.now() - lastEnd)
}

/** Clicks a link to `url`. Returns the navigation's settled view, or in a few words why there was no navigation. */
export async function clickLink(page: Page, { url, text }: Target, timeoutMs: number): Promise<PageView | string> {
  const links = (await linksOn(page, url.origin)).filter((each) => each.clickable && getPath(each.url) === getPath(url))
  const link = links.find((each) => each.text === text) ?? links[0]
  const before = await readPageState(page)
  if (!link || !before) return 'its link is no longer there'
  // Marked, since a locator's count would take in the links inside shadow roots.
  await page.$$eval(LINKS, (anchors, index) => anchors[index]!.setAttribute('data-prefetch-guard', ''), link.index)
  const idleMs = followRequests(page)
  await activate(page.locator('[data-prefetch-guard]'))

  const deadline = Date.now() + timeoutMs
  for (;;) {
    const { view, route, document } = (await readPageState(page)) ?? before
    if (document !== before.document) return 'its link loads a new page'
    const isNew = view !== undefined && view.sequence > (before.view?.sequence ?? 0)
    // A redirect makes a second navigation, and that is the one to wait for.
    if (isNew && view.revisit) return 'its link goes back'
    if (isNew && view.settled && (view.name === redactText(route) || idleMs() > NO_EFFECT_MS)) return view
    const isLate = Date.now() > deadline
    if (!isNew && route === before.route && idleMs() > (isLate ? 0 : NO_EFFECT_MS)) return 'its link leads nowhere'
    if (isLate) throw timedOut(page, view ?? before.view, timeoutMs)
    await sleep(POLL_MS)
  }
}
