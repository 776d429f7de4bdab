import type { Browser, BrowserContext, Page, Response } from '@playwright/test'
import { createDebugger } from '../../core/debug.ts'
import { REQUEST_ID } from '../../core/protocol/page.ts'
import { findPlugin } from './find-plugin.ts'
import { flushOnLeaving, runsNoScripts, settle, SYMBOLS } from './settle.ts'

const debug = createDebugger('playwright')

const LEAVING = ['goto', 'reload', 'goBack', 'goForward', 'close']

/** A page that a test loaded. */
export interface Load {
  url: URL
  /** The dev server's id for its request. Absent where the plugin does not run. */
  request?: string
  runsNoScripts?: boolean
}

const hasInitScript = new WeakSet<BrowserContext>()

/** Notes the pages of one test, in whichever context, and lets each finish its load before the test leaves it. */
export class PageLog {
  readonly #loads: Load[] = []
  /** The pages whose present document came from the plugin. */
  readonly #guarded = new Map<Page, Load>()
  /** A page or a context may outlive its test. */
  readonly #undo: (() => void)[] = []
  readonly #baseURL: string | undefined

  constructor(baseURL: string | undefined) {
    this.#baseURL = baseURL
  }

  async follow(browser: Browser | null, context: BrowserContext): Promise<void> {
    for (const each of new Set([context, ...(browser?.contexts() ?? [])])) await this.#followContext(each)
    if (!browser) return
    this.#around(browser, 'newContext', (create) =>
      Promise.resolve()
        .then(create)
        .then((created) => this.#followContext(created as BrowserContext).then(() => created)),
    )
  }

  async stop(): Promise<Load[]> {
    await this.#settle([...this.#guarded.keys()])
    for (const undo of this.#undo.toReversed()) undo()
    return this.#loads
  }

  async #followContext(context: BrowserContext): Promise<void> {
    const onPage = (page: Page): void => {
      for (const method of LEAVING) this.#around(page, method, (leave) => this.#settle([page]).then(leave))
    }
    const onResponse = (response: Response): void => this.#note(response)
    context.pages().forEach(onPage)
    context.on('page', onPage).on('response', onResponse)
    this.#undo.push(() => context.off('page', onPage).off('response', onResponse))
    this.#around(context, 'close', (close) => this.#settle(context.pages()).then(close))
    if (!hasInitScript.has(context)) await context.addInitScript(flushOnLeaving, SYMBOLS)
    hasInitScript.add(context)
  }

  #note(response: Response): void {
    const { 'content-type': type = '', 'server-timing': timing = '' } = response.headers()
    if (!response.request().isNavigationRequest() || !type.includes('html') || !response.url().startsWith('http'))
      return
    const request = REQUEST_ID.exec(timing)?.[1]
    const url = new URL(response.url())
    const load = { url, request }
    this.#loads.push(load)
    try {
      const frame = response.frame()
      if (frame.parentFrame()) return
      if (request === undefined) this.#guarded.delete(frame.page())
      else this.#guarded.set(frame.page(), load)
    } catch (error) {
      // A popup's first response comes before its frame. The popup then reports in its own time.
      debug.caught(`find the frame of ${url.pathname}`, error)
    }
  }

  async #settle(pages: Page[]): Promise<void> {
    const settling = pages.map(async (page) => {
      const load = this.#guarded.get(page)
      if (!load || page.isClosed()) return
      const { url, request } = load
      load.runsNoScripts = await runsNoScripts(page)
      if (load.runsNoScripts) return
      await settle(page, async () => (await findPlugin(url, this.#baseURL)).ask('hooks', { request: request! }))
    })
    await Promise.all(settling)
  }

  /** Playwright places a call by its stack. A bound function that a promise calls puts no frame before the test's. */
  #around(owner: object, method: string, wrap: (call: () => Promise<unknown>) => Promise<unknown>): void {
    const original = Reflect.get(owner, method) as (...args: unknown[]) => Promise<unknown>
    Reflect.set(owner, method, (...args: unknown[]) => wrap(original.bind(owner, ...args)))
    this.#undo.push(() => Reflect.set(owner, method, original))
  }
}
