// What the page's own timings add to the ends of its fetches.
import type { ProbeEvent } from '../../../core/events.ts'
import { countRequests } from './counts.ts'
import { markReplays } from './replays.ts'
import { markStalls } from './stalls.ts'
import type { Timings } from './timings.ts'

const MOST_KEPT = 2000

/** Returns a function to call with each batch of the load's events. */
export function watchRequests(): (events: ProbeEvent[]) => void {
  if (typeof PerformanceObserver !== 'function') return () => {}
  const timings: Timings = { requests: [], longTasks: [], isComplete: true }
  function take(entries: PerformanceEntryList): void {
    for (const entry of entries as PerformanceResourceTiming[]) {
      const isTask = entry.entryType === 'longtask'
      if (!isTask && entry.initiatorType !== 'fetch' && entry.initiatorType !== 'xmlhttprequest') continue
      const kept: PerformanceEntry[] = isTask ? timings.longTasks : timings.requests
      if (kept.length < MOST_KEPT) kept.push(entry)
      else timings.isComplete = false
    }
  }
  const observer = new PerformanceObserver((list) => take(list.getEntries()))
  observer.observe({
    entryTypes: ['resource', 'longtask'].filter((type) => PerformanceObserver.supportedEntryTypes.includes(type)),
  })
  const markers = [markReplays, countRequests, markStalls].map((create) => create(timings))

  return (events) => {
    take(observer.takeRecords())
    for (const mark of markers) mark(events)
  }
}
