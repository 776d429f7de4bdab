import type { BrowserContext, Page } from 'playwright-core'
import { orGiveUp } from './time-limit.ts'

/**
 * A tab's history holds 50 entries, and a page tells a navigation by its growth. Playwright also keeps every request
 * of a tab until it closes.
 */
const MOST_USES = 20
const EVENTS = ['request', 'response', 'requestfinished', 'requestfailed', 'pageerror', 'websocket']

/**
 * Runs in the page. With no GPU, one spinner under a blur keeps a core busy drawing what nobody sees. A transparent
 * page is not drawn, and is laid out, animated and clicked as before. The sheet leaves the DOM as it is, for hydration.
 */
function skipDrawing(): void {
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(':root { opacity: 0 !important }')
  document.adoptedStyleSheets.push(sheet)
}

/** A new tab starts a process and compiles every module again, which takes longer than the load itself. */
export class Tabs {
  readonly #context: BrowserContext
  readonly #parking: URL
  readonly #prepare: (page: Page) => Promise<unknown>
  readonly #idle: Page[] = []
  readonly #uses = new WeakMap<Page, number>()

  /** `parking` is an address of the app's origin that runs nothing. A blank page would let the process go. */
  constructor(context: BrowserContext, parking: URL, prepare: (page: Page) => Promise<unknown>) {
    this.#context = context
    this.#parking = parking
    this.#prepare = prepare
  }

  async take(): Promise<Page> {
    const idle = this.#idle.pop()
    if (idle) return idle
    const page = await this.#context.newPage()
    await page.addInitScript(skipDrawing)
    await this.#prepare(page)
    return page
  }

  /** Puts an item into `sessionStorage`, until the tab is given back. */
  async store(page: Page, name: string, value: string): Promise<void> {
    await this.#park(page)
    await page.evaluate((item) => sessionStorage.setItem(item.name, item.value), { name, value })
  }

  /** Takes back a tab whose page is in good order. */
  async give(page: Page): Promise<void> {
    const uses = (this.#uses.get(page) ?? 0) + 1
    this.#uses.set(page, uses)
    for (const event of EVENTS) page.removeAllListeners(event)
    if (uses < MOST_USES && (await orGiveUp(this.#park(page)))) this.#idle.push(page)
    else await orGiveUp(page.close())
  }

  async #park(page: Page): Promise<true> {
    await page.goto(this.#parking.href)
    await page.evaluate(() => sessionStorage.clear())
    return true
  }
}
