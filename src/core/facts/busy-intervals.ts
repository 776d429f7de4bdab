import type { FetchEvent } from '../events.ts'
import type { QueryFacts, Side } from './collector.ts'

/** A time in which one side had some fetch under way throughout. Requests can be counted for it, and not for a fetch. */
export interface BusyInterval {
  requests: number
  /** A query's id for each run of its function that may have made a request. */
  attempts: string[]
}

/** Gives each fetch of one side its interval. */
export function findBusyIntervals(queries: Iterable<QueryFacts>, side: Side): Map<FetchEvent, BusyInterval> {
  const events = [...queries]
    .flatMap((query) => [...query[side].fetches, ...query[side].failures, ...query[side].ends])
    .sort((a, b) => a.order - b.order)
  const intervals = new Map<FetchEvent, BusyInterval>()
  let interval: BusyInterval = { requests: 0, attempts: [] }
  let underWay = 0
  for (const event of events) {
    if (event.type === 'fetch') {
      if (underWay++ === 0) interval = { requests: 0, attempts: [] }
      intervals.set(event, interval)
      if (event.by !== 'stream') interval.attempts.push(event.query)
    } else if (event.type === 'end') {
      underWay -= 1
      interval.requests += event.requests ?? 0
      if (event.instant) interval.attempts.splice(interval.attempts.lastIndexOf(event.query), 1)
    } else interval.attempts.push(event.query)
  }
  return intervals
}
