import { DELIBERATE_INPUT, listen } from './input.ts'
import { Recorder } from './recorder.ts'

/** `stalled` has fetches that do not end. `idle` has been `quiet` for long enough to stop expecting more. */
export type Phase = 'busy' | 'stalled' | 'quiet' | 'idle'

export const QUIET_MS = 300
const IDLE_MS = 2000
const STALLED_MS = 5000
/** A page that never rests is still reported this often. */
const LONGEST_SILENCE_MS = 3000

export function navigationEntry(): PerformanceNavigationTiming | undefined {
  return performance.getEntriesByType?.('navigation')[0] as PerformanceNavigationTiming | undefined
}

/** Follows a page's load, and calls `report` whenever there is news and the page has a moment to spare. */
export function followBrowserLoad(maxPrefetchBytes: number, report: (phase: Phase) => void): Recorder {
  const trim = (pathname: string): string => pathname.replace(/\/$/, '')
  const address = navigationEntry()?.name
  const pathname = trim(address?.startsWith('http') ? new URL(address).pathname : location.pathname)
  const historyLength = history.length
  let timer: ReturnType<typeof setTimeout> | undefined
  let reportedAt = performance.now()
  let lastScriptAt = 0

  // Routers tidy the query string as they start, so only another path or history entry is a navigation.
  const hasNavigated = (): boolean => trim(location.pathname) !== pathname || history.length !== historyLength
  const recorder = new Recorder({
    side: 'browser',
    maxPrefetchBytes,
    now: () => performance.now(),
    hasNavigated,
    onActivity: () => schedule(QUIET_MS, check),
  })

  function schedule(delay: number, next: () => void): void {
    clearTimeout(timer)
    timer = setTimeout(next, delay)
  }

  function check(): void {
    const now = performance.now()
    const restless = Math.max(recorder.lastEventAt, lastScriptAt) + QUIET_MS - now
    if (restless > 0 && now - reportedAt < LONGEST_SILENCE_MS) return schedule(restless, check)
    reportedAt = now
    if (restless > 0 || document.readyState === 'loading') {
      report('busy')
      return schedule(QUIET_MS, check)
    }
    const waiting = recorder.inFlight > 0
    recorder.loadEnded ||= hasNavigated()
    report(waiting ? 'busy' : 'quiet')
    schedule(waiting ? STALLED_MS : IDLE_MS, () => report(waiting ? 'stalled' : 'idle'))
  }

  listen(window, [...DELIBERATE_INPUT, 'popstate'], (event) => (recorder.loadEnded ||= event.isTrusted))
  // While modules are still arriving, more of the page may be about to hydrate.
  if (typeof PerformanceObserver === 'function') {
    new PerformanceObserver((list) => {
      const entries = list.getEntries() as PerformanceResourceTiming[]
      if (
        recorder.loadEnded ||
        !entries.some(({ initiatorType, name }) => initiatorType === 'script' && !name.includes('prefetch-guard'))
      )
        return
      lastScriptAt = performance.now()
      schedule(QUIET_MS, check)
    }).observe({ type: 'resource' })
  }
  schedule(QUIET_MS, check)

  return recorder
}
