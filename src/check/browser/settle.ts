// When a page has nothing more to tell.
import type { Page } from 'playwright-core'
import { FLUSH_SYMBOL, NAVIGATION_SYMBOL, VIEW_SYMBOL } from '../../core/protocol/page.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { CheckError, TIMED_OUT } from '../check-error.ts'
import { orGiveUp } from './time-limit.ts'
import type { Traffic } from './traffic.ts'

/** Long enough for an answer to start the next request. */
const NETWORK_IDLE_MS = 100
/** A request that is no query's may be a long poll, so it holds a settled page back only this long. */
const OTHER_REQUESTS_MS = 5000

export interface PageState {
  load?: PageView
  navigation?: PageView
  hasProbe: boolean
  isLoaded: boolean
  url: string
  /** Tells one document from the next. */
  document: number
}

/** Waits until the page has no work queued, which also spaces the calls out. Gives nothing while it cannot answer. */
export function readPageState(page: Page): Promise<PageState | undefined> {
  const reading = page.evaluate(
    async (names): Promise<PageState> => {
      await new Promise((resume) => setTimeout(() => requestIdleCallback(resume, { timeout: 1000 }), 40))
      const [load, navigation, flush] = names.map((name) => Reflect.get(globalThis, Symbol.for(name)))
      const [isLoaded, url] = [document.readyState === 'complete', location.href]
      // Only a settled view is worth its transfer.
      const brief = (view?: PageView): PageView | undefined =>
        view && { ...view, groups: [], exempt: [], timeline: { ...view.timeline, rows: [] } }
      return {
        load: brief(load),
        navigation: brief(navigation),
        hasProbe: Boolean(flush),
        isLoaded,
        url,
        document: performance.timeOrigin,
      }
    },
    [VIEW_SYMBOL, NAVIGATION_SYMBOL, FLUSH_SYMBOL],
  )
  return orGiveUp(reading)
}

/** Returns a test, for each reading of a page, of whether its views are final. */
export function createSettledTest(traffic: Traffic): (views: (PageView | undefined)[]) => boolean {
  let settledAt: number | undefined
  return (views) => {
    const isOver = views.every((view) => view?.settled || (view?.stalled && traffic.hasOnlyStreams))
    settledAt = isOver && !traffic.isLoadingCode ? (settledAt ?? performance.now()) : undefined
    if (settledAt === undefined) return false
    const hasWaited = views.some((view) => view!.stalled) || performance.now() - settledAt > OTHER_REQUESTS_MS
    return hasWaited || traffic.idleMs > NETWORK_IDLE_MS
  }
}

export function timedOut(traffic: Traffic, view: PageView | undefined, timeoutMs: number): CheckError {
  const reason = `${TIMED_OUT} after ${timeoutMs / 1000} s`
  const [hanging, failed] = [traffic.listOpen(), traffic.listFailedModules()]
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
      view.notices[0] ?? 'Look for a pending view that never goes, or raise --timeout.',
    )
  return new CheckError(
    `${reason} with no word from the plugin.`,
    "The page must import the query library in the browser, and the dev server's socket must connect.",
  )
}
