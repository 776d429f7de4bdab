import type { EndEvent, ProbeEvent } from '../audit/events.ts'

const MOST_REQUESTS = 500

/**
 * Returns a function that marks the app's calls during which no request went out. Each request vouches for one call.
 * SvelteKit answers a `load`'s own `fetch` from the page, which nothing but the lack of a request shows.
 */
export function watchRequests(): (events: ProbeEvent[]) => void {
  const requests: PerformanceResourceTiming[] = []
  const calls = new Map<string, number>()
  const starts = new Map<string, number>()
  let isComplete = typeof PerformanceObserver === 'function'
  function take(entries: PerformanceEntryList): void {
    for (const entry of entries as PerformanceResourceTiming[]) {
      if (entry.initiatorType !== 'fetch' && entry.initiatorType !== 'xmlhttprequest') continue
      if (requests.length < MOST_REQUESTS) requests.push(entry)
      else isComplete = false
    }
  }
  const observer = isComplete ? new PerformanceObserver((list) => take(list.getEntries())) : undefined
  observer?.observe({ type: 'resource' })

  return (events) => {
    take(observer?.takeRecords() ?? [])
    const ends: EndEvent[] = []
    for (const event of events) {
      // A fetch is recorded only after its request has begun, and its call before.
      if (event.type === 'prefetch') calls.set(event.query, event.at)
      else if (event.type === 'fetch' && event.by === 'app') starts.set(event.query, calls.get(event.query) ?? 0)
      else if (event.type === 'end' && starts.has(event.query)) ends.push(event)
    }
    // Last first, since an answer from the page beats any request.
    for (const end of ends.toReversed()) {
      const start = starts.get(end.query)!
      starts.delete(end.query)
      const index = requests.findLastIndex(
        ({ startTime, responseStart }) => startTime >= start && Math.max(startTime, responseStart) <= end.at,
      )
      if (index >= 0) requests.splice(index, 1)
      else if (isComplete) end.madeNoRequest = true
    }
  }
}
