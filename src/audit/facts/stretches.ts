import type { FetchEvent } from '../events.ts'
import type { QueryFacts, Side } from './collector.ts'

/** A time in which one side had some fetch under way throughout. Requests can be counted for it, and not for a fetch. */
export interface Stretch {
  requests: number
  /** A query's id for each run of its function that may have made a request. */
  attempts: string[]
}

/** Gives each fetch of one side its stretch. */
export function stretchesOf(queries: Iterable<QueryFacts>, side: Side): Map<FetchEvent, Stretch> {
  const events = [...queries]
    .flatMap((query) => [...query[side].fetches, ...query[side].failures, ...query[side].ends])
    .sort((a, b) => a.order - b.order)
  const stretches = new Map<FetchEvent, Stretch>()
  let stretch: Stretch = { requests: 0, attempts: [] }
  let underWay = 0
  for (const event of events) {
    if (event.type === 'fetch') {
      if (underWay++ === 0) stretch = { requests: 0, attempts: [] }
      stretches.set(event, stretch)
      if (event.by !== 'stream') stretch.attempts.push(event.query)
    } else if (event.type === 'end') {
      underWay -= 1
      stretch.requests += event.requests ?? 0
      if (event.instant) stretch.attempts.splice(stretch.attempts.lastIndexOf(event.query), 1)
    } else stretch.attempts.push(event.query)
  }
  return stretches
}
