// A dev page keeps its main thread busy, so an answer can wait long after it has come. That is not the query's time.
import type { Marker, Timings } from './timings.ts'

/** Gives each fetch's end the time in a queue, or in long tasks, that its request does not account for. */
export function markStalls(timings: Timings): Marker {
  const starts = new Map<string, number>()
  return (events) => {
    for (const event of events) {
      if (event.type === 'fetch') starts.set(event.query, event.at)
      if (event.type !== 'end' || !timings.isComplete) continue
      const from = starts.get(event.query) ?? event.at
      const overlap = ({ startTime, duration }: PerformanceEntry): number =>
        Math.max(0, Math.min(startTime + duration, event.at) - Math.max(startTime, from))
      const ended = timings.requests.filter(({ responseEnd }) => responseEnd <= event.at)
      const last = ended.at(-1)
      // Next.js posts Server Actions to the page's own URL, one at a time, so the rest of the time was a queue.
      if (last && last.startTime >= from && last.name === location.href.replace(/#.*/, '')) {
        event.stalled = Math.round(event.at - from - last.duration)
        continue
      }
      const busy = timings.longTasks.reduce((total, task) => total + overlap(task), 0)
      if (busy === 0) continue
      // Any request that ended in time may have been this fetch's own.
      const longest = Math.max(0, ...ended.map(overlap))
      if (longest > 0) event.stalled = Math.round(Math.min(busy, event.at - from - longest))
    }
  }
}
