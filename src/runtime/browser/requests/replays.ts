import type { EndEvent } from '../../../core/events.ts'
import type { Marker, Timings } from './timings.ts'

/**
 * Marks the app's calls during which no request went out. Each request vouches for one call.
 * SvelteKit answers a `load`'s own `fetch` from the page, which nothing but the lack of a request shows.
 */
export function markReplays(timings: Timings): Marker {
  const spent = new Set<PerformanceEntry>()
  const calls = new Map<string, number>()
  const starts = new Map<string, number>()

  return (events) => {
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
      const request = timings.requests.findLast(
        (one) => !spent.has(one) && one.startTime >= start && Math.max(one.startTime, one.responseStart) <= end.at,
      )
      if (request) spent.add(request)
      else if (timings.isComplete) end.madeNoRequest = true
    }
  }
}
