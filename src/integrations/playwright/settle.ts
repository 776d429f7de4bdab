import type { Page } from '@playwright/test'
import { orGiveUp } from '../../check/browser/time-limit.ts'
import { createDebugger } from '../../core/debug.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { FLUSH_SYMBOL, NAVIGATION_SYMBOL, VIEW_SYMBOL } from '../../core/protocol/page.ts'

const debug = createDebugger('playwright')

const TIMEOUT_MS = 10_000

export const SYMBOLS = { view: VIEW_SYMBOL, navigation: NAVIGATION_SYMBOL, flush: FLUSH_SYMBOL }
type Symbols = typeof SYMBOLS

/** Runs in the page. A link or a form leaves it without notice, so what it has seen by then is sent as it is. */
export function flushOnLeaving({ view, flush }: Symbols): void {
  const find = (name: string): unknown => Reflect.get(globalThis, Symbol.for(name))
  addEventListener('beforeunload', () => (find(view) as PageView)?.settled || (find(flush) as () => void)?.())
}

/** Runs in the page. */
function isSettled({ view, navigation }: Symbols): boolean {
  const [load, latest] = [view, navigation].map((name): PageView | undefined =>
    Reflect.get(globalThis, Symbol.for(name)),
  )
  return load?.settled === true && latest?.settled !== false
}

/** As with `javaScriptEnabled: false`. Such a page never reports, and its timers never fire. */
export async function runsNoScripts(page: Page): Promise<boolean> {
  return (await orGiveUp(page.evaluate(() => matchMedia('(scripting: none)').matches))) === true
}

/** Resolves only for a page that will load no query library. A silent network alone may be a pause before it hydrates. */
async function hasNoQueries(page: Page, renderedHooks: () => Promise<boolean | null>): Promise<void> {
  await page.waitForLoadState('networkidle', { timeout: TIMEOUT_MS })
  const hasProbe = await page.evaluate((name) => Symbol.for(name) in globalThis, FLUSH_SYMBOL)
  if (hasProbe || (await renderedHooks())) throw new Error('It has.')
}

/** Waits until the dev server has all that the page has to tell. It never throws, and never waits for long. */
export async function settle(page: Page, renderedHooks: () => Promise<boolean | null>): Promise<void> {
  const settling = page.waitForFunction(isSettled, SYMBOLS, { polling: 50, timeout: TIMEOUT_MS })
  try {
    await Promise.any([settling, hasNoQueries(page, renderedHooks)])
  } catch (error) {
    // A request that the test holds back keeps the page from going quiet.
    debug.caught('wait for the page to go quiet', error)
    await page
      .evaluate((name) => Reflect.get(globalThis, Symbol.for(name))?.(), FLUSH_SYMBOL)
      .catch((error: unknown) => void debug.caught('have the page send its events', error))
  }
}
