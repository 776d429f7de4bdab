// A dev page keeps its main thread busy, so an answer can wait long after it has come. That is not the query's time.
import type { ProbeEvent } from '../audit/events.ts'

const MOST_KEPT = 2000

interface Span {
  from: number
  until: number
}

const overlap = ({ from, until }: Span, within: Span): number =>
  Math.max(0, Math.min(until, within.until) - Math.max(from, within.from))

/** Returns a function that notes, on each fetch's end, the time in long tasks that no request accounts for. */
export function watchStalls(): (events: ProbeEvent[]) => void {
  if (!globalThis.PerformanceObserver?.supportedEntryTypes?.includes('longtask')) return () => {}
  const [tasks, requests]: [Span[], Span[]] = [[], []]
  function take(entries: PerformanceEntryList): void {
    for (const entry of entries) {
      const isTask = entry.entryType === 'longtask'
      const spans = isTask
        ? tasks
        : /^(fetch|xmlhttprequest)$/.test(Reflect.get(entry, 'initiatorType'))
          ? requests
          : []
      if (spans.length < MOST_KEPT) spans.push({ from: entry.startTime, until: entry.startTime + entry.duration })
    }
  }
  const observer = new PerformanceObserver((list) => take(list.getEntries()))
  observer.observe({ entryTypes: ['longtask', 'resource'] })
  const starts = new Map<string, number>()

  return (events) => {
    take(observer.takeRecords())
    for (const event of events) {
      if (event.type === 'fetch') starts.set(event.query, event.at)
      if (event.type !== 'end' || tasks.length === 0 || requests.length === MOST_KEPT) continue
      const flight = { from: starts.get(event.query) ?? event.at, until: event.at }
      const busy = tasks.reduce((total, task) => total + overlap(task, flight), 0)
      // Any request that ended in time may have been this fetch's own.
      const longest = Math.max(0, ...requests.map((one) => (one.until <= flight.until ? overlap(one, flight) : 0)))
      const stalled = Math.round(Math.min(busy, flight.until - flight.from - longest))
      if (longest > 0 && stalled > 0) event.stalled = stalled
    }
  }
}
