import { setTimeout as sleep } from 'node:timers/promises'
import type { BrowserContext, Page, Response } from 'playwright-core'
import type { Audit } from '../audit/finding.ts'
import { VIEW_SYMBOL } from '../page/protocol.ts'
import type { PageView } from '../overlay/view.ts'
import { CheckError, firstLine } from './check-error.ts'
import { fetchReport } from './dev-server.ts'

export interface Target {
  url: URL
  /** A route that the user named must be audited as it is. One that a crawl found may be a file or a redirect. */
  named: boolean
}

export interface Visit {
  audit: Audit
  view: PageView
  links: string[]
}

export interface Session {
  context: BrowserContext
  base: URL
  timeoutMs: number
}

const PATIENCE_MS = 2000

const trimSlash = (url: URL): string => url.origin + url.pathname.replace(/\/$/, '')

/** A page that is stuck in a loop, or in the middle of a navigation, may never answer. */
function orGiveUp<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return Promise.race([request.catch(() => undefined), sleep(PATIENCE_MS, undefined, { ref: false })])
}

/** Returns whether there is a page to audit. */
function checkResponse(response: Response, { url, named }: Target): boolean {
  const landed = new URL(response.url())
  if (response.status() >= 400) {
    const remedy = [401, 403].includes(response.status())
      ? 'Sign in with --cookie or --storage-state.'
      : "Open it in a browser, and read the dev server's output."
    throw new CheckError(`It answered with status ${response.status()}.`, remedy)
  }
  const isPage = landed.origin === url.origin && (response.headers()['content-type'] ?? 'html').includes('html')
  if (!named) return isPage
  if (trimSlash(landed) !== trimSlash(url)) {
    throw new CheckError(
      `It redirected to ${landed.origin === url.origin ? landed.pathname : landed.origin}.`,
      'Name that route instead, or sign in with --cookie or --storage-state.',
    )
  }
  if (!isPage) throw new CheckError('It is not an HTML page.', 'Name a route that the app renders.')
  return true
}

async function settledView(page: Page, timeoutMs: number): Promise<PageView> {
  const read = (name: string): PageView | undefined => Reflect.get(globalThis, Symbol.for(name))
  try {
    // This outlasts the reload that follows Vite's first dependency optimisation.
    const settled = await page.waitForFunction(
      (name) => {
        const view: PageView | undefined = Reflect.get(globalThis, Symbol.for(name))
        return view?.settled && view
      },
      VIEW_SYMBOL,
      { polling: 50, timeout: timeoutMs },
    )
    return (await settled.jsonValue()) as PageView
  } catch {
    const view = await orGiveUp(page.evaluate(read, VIEW_SYMBOL))
    const timedOut = `It timed out after ${timeoutMs / 1000} s`
    if (view)
      throw new CheckError(
        `${timedOut} without going quiet.`,
        view.notices[0] ?? 'Look for a fetch that never ends, or raise --timeout.',
      )
    throw new CheckError(
      `${timedOut} with no word from the plugin.`,
      "The page must import the query library in the browser, and Vite's socket must connect.",
    )
  }
}

async function audit(page: Page, target: Target, { context, base, timeoutMs }: Session): Promise<Visit | undefined> {
  // Only a second request can show that a client is shared. A failure will show again below.
  await context.request
    .get(target.url.href, { headers: { accept: 'text/html' }, maxRedirects: 0, timeout: timeoutMs })
    .then(
      (response) => response.dispose(),
      () => {},
    )
  const response = await page
    .goto(target.url.href, { waitUntil: 'commit', timeout: timeoutMs })
    .catch((error: Error) => {
      if (!target.named && /Download is starting|ERR_ABORTED/.test(error.message)) return null
      if (error.name === 'TimeoutError')
        throw new CheckError(`It timed out after ${timeoutMs / 1000} s without a response.`, 'Raise --timeout.')
      throw new CheckError(`It did not load: ${firstLine(error)}`, 'Check that the dev server is still running.')
    })
  if (!response || !checkResponse(response, target)) return undefined
  const view = await settledView(page, timeoutMs)
  if (view.incomplete) throw new CheckError('Its audit is incomplete.', view.notices.join(' '))
  const audit = (await fetchReport(base, timeoutMs)).audits.find(({ id }) => id === view.load)
  if (!audit)
    throw new CheckError(
      'Another load of it replaced its audit.',
      'Close the other tabs of this route and check again.',
    )
  const links = await page.$$eval('a[href]:not([download])', (anchors) =>
    anchors.map((anchor) => String((anchor as HTMLAnchorElement).href)),
  )
  return { audit, view, links }
}

/** Returns nothing for a crawled link that turns out not to be a page of the app. */
export async function visit(target: Target, session: Session): Promise<Visit | undefined> {
  const page = await session.context.newPage()
  try {
    return await audit(page, target, session)
  } finally {
    await orGiveUp(page.close())
  }
}
