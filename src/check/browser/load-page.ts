import { setTimeout as sleep } from 'node:timers/promises'
import type { Page, Response } from 'playwright-core'
import { createDebugger } from '../../core/debug.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { CheckError, firstLine, TIMED_OUT } from '../check-error.ts'
import type { Target } from '../session.ts'
import { followRequests, stuckRequests } from './stuck-requests.ts'

const debug = createDebugger('check')

const TIMEOUT_MS = 2000

const getPathId = (url: URL): string => url.origin + url.pathname.replace(/\/$/, '')

export const isElsewhere = (url: URL, asked: URL): boolean => getPathId(url) !== getPathId(asked)

/** A page that is stuck in a loop, or in the middle of a navigation, may never answer. */
export function orGiveUp<Result>(request: Promise<Result>, afterMs = TIMEOUT_MS): Promise<Result | undefined> {
  return Promise.race([
    request.catch((error: unknown) => void debug.caught('get an answer from the page', error)),
    sleep(afterMs, undefined, { ref: false }),
  ])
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
  if (isElsewhere(landed, url)) {
    throw new CheckError(
      `It redirected to ${landed.origin === url.origin ? landed.pathname : landed.origin}.`,
      'Name that route instead, or sign in with --cookie or --storage-state.',
    )
  }
  if (!isPage) throw new CheckError('It is not an HTML page.', 'Name a route that the app renders.')
  return true
}

export function timedOut(page: Page, view: PageView | undefined, timeoutMs: number): CheckError {
  const reason = `${TIMED_OUT} after ${timeoutMs / 1000} s`
  const { hanging, failed } = stuckRequests(page)
  if (hanging)
    return new CheckError(
      `${reason}, still waiting for ${hanging}.`,
      'Find out why no answer ends, or raise --timeout.',
    )
  if (failed)
    return new CheckError(`${reason}, and could not load ${failed}.`, "Read the dev server's output for the cause.")
  if (view)
    return new CheckError(
      `${reason} without going quiet.`,
      view.notices[0] ?? 'Look for a fetch that never ends, or raise --timeout.',
    )
  return new CheckError(
    `${reason} with no word from the plugin.`,
    "The page must import the query library in the browser, and the dev server's socket must connect.",
  )
}

/** Waits for the view that the page shows under `symbol`. This outlasts a reload. */
export async function settledView(page: Page, symbol: string, timeoutMs: number): Promise<PageView> {
  try {
    const settled = await page.waitForFunction(
      (name) => {
        const view: PageView | undefined = Reflect.get(globalThis, Symbol.for(name))
        return view?.settled && view
      },
      symbol,
      { polling: 50, timeout: timeoutMs },
    )
    return (await settled.jsonValue()) as PageView
  } catch (error) {
    debug.caught('wait for the page to go quiet', error)
    const read = (name: string): PageView | undefined => Reflect.get(globalThis, Symbol.for(name))
    throw timedOut(page, await orGiveUp(page.evaluate(read, symbol)), timeoutMs)
  }
}

/** Opens the target's URL, and returns whether there is a page to audit. */
export async function loadPage(page: Page, target: Target, timeoutMs: number): Promise<boolean> {
  followRequests(page)
  let answer: Response | null = null
  page.on('response', (each) => each.request().isNavigationRequest() && (answer = each))
  const response = await page
    .goto(target.url.href, { waitUntil: 'commit', timeout: timeoutMs })
    .catch((error: Error) => {
      // Chrome makes an error of a failure that has no body.
      if (error.message.includes('ERR_HTTP_RESPONSE_CODE_FAILURE') && answer) return answer
      if (!target.named && /Download is starting|ERR_ABORTED/.test(error.message)) return null
      if (error.name === 'TimeoutError')
        throw new CheckError(`${TIMED_OUT} after ${timeoutMs / 1000} s without a response.`, 'Raise --timeout.')
      throw new CheckError(`It did not load: ${firstLine(error)}`, 'Check that the dev server is still running.')
    })
  return response !== null && checkResponse(response, target)
}
