import type { Phase } from '../../core/protocol/page.ts'
import { currentAddress, trimSlash } from './address.ts'
import { DELIBERATE_INPUT, listen } from '../probe/input.ts'
import { onScriptLoaded, QuietWatch } from '../probe/quiet.ts'
import { Recorder, type RecorderOptions } from '../probe/recorder.ts'

export function navigationEntry(): PerformanceNavigationTiming | undefined {
  return performance.getEntriesByType?.('navigation')[0] as PerformanceNavigationTiming | undefined
}

/** Follows a page's load, and calls `report` whenever there is news and the page has a moment to spare. */
export function followBrowserLoad(
  maxPrefetchBytes: number,
  report: (phase: Phase) => void,
  afterwards?: Pick<RecorderOptions, 'next' | 'commits'>,
): Recorder {
  const address = navigationEntry()?.name
  const pathname = trimSlash(address?.startsWith('http') ? new URL(address).pathname : location.pathname)
  const historyLength = history.length

  const recorder = new Recorder({
    ...afterwards,
    side: 'browser',
    maxPrefetchBytes,
    now: () => performance.now(),
    // Routers tidy the query string as they start, so only another path or history entry is a navigation.
    hasNavigated() {
      const now = currentAddress()
      return now.path !== pathname || now.historyLength !== historyLength
    },
    onActivity: () => watch.noteActivity(),
  })
  const watch = new QuietWatch(
    recorder,
    (phase) => {
      recorder.loadEnded = recorder.hasEnded()
      report(phase)
    },
    () => !recorder.loadEnded && (afterwards?.commits?.()?.isStillPending() ?? false),
  )

  listen(window, [...DELIBERATE_INPUT, 'popstate'], (event) => (recorder.loadEnded ||= event.isTrusted))
  onScriptLoaded(() => recorder.loadEnded || watch.noteActivity())
  watch.noteActivity()
  return recorder
}
