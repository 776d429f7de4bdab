import type { Locator, Page } from 'playwright-core'
import { createDebugger } from '../../core/debug.ts'
import { redactText } from '../../core/keys/redact.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { getPageId, getPath, type Target } from '../targets.ts'
import { LINKS, listLinks } from './links.ts'
import { createSettledTest, readPageState, timedOut } from './settle.ts'
import type { Traffic } from './traffic.ts'

const debug = createDebugger('check')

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

/** Clicks a link to `url`. Returns the navigation's settled view, or in a few words why there was no navigation. */
export async function clickLink(
  page: Page,
  traffic: Traffic,
  { url, text }: Target,
  timeoutMs: number,
): Promise<PageView | string> {
  const links = (await listLinks(page, url.origin)).filter(
    (each) => each.clickable && getPageId(each.url) === getPageId(url),
  )
  const link = links.find((each) => each.text === text) ?? links[0]
  const before = await readPageState(page)
  if (!link || !before) return 'its link is no longer there'
  // Marked, since a locator's count would take in the links inside shadow roots.
  await page.$$eval(LINKS, (anchors, index) => anchors[index]!.setAttribute('data-prefetch-guard', ''), link.index)
  await activate(page.locator('[data-prefetch-guard]'))

  const clickedAt = performance.now()
  const isSettled = createSettledTest(traffic)
  while (!page.isClosed()) {
    const { navigation: view, url: now, document } = (await readPageState(page)) ?? before
    if (document !== before.document) return 'its link loads a new page'
    const waitedMs = performance.now() - clickedAt
    const idleMs = Math.min(traffic.idleMs, waitedMs)
    const isNew = view !== undefined && view.sequence > (before.navigation?.sequence ?? 0)
    if (isNew && view.revisit) return 'its link goes back'
    // A redirect makes a second navigation, and that is the one to wait for.
    if (isNew && isSettled([view]) && (view.name === redactText(getPath(new URL(now))) || idleMs > NO_EFFECT_MS))
      return view
    const isLate = waitedMs > timeoutMs
    if (!isNew && now === before.url && idleMs > (isLate ? 0 : NO_EFFECT_MS)) return 'its link leads nowhere'
    if (isLate) throw timedOut(traffic, view ?? before.navigation, timeoutMs)
  }
  throw new Error('The page was closed.')
}
