import type { Activity, Ordered } from './collector.ts'
import type { EndEvent, FetchEvent } from '../events.ts'

/** What the fault cost in this load, as measured. */
export interface Cost {
  /** How long the visitor waited. */
  milliseconds: number
  requests: number
  /** The data, as JSON. */
  bytes: number
  /** Its own and those that had to follow it in turn, where any did. */
  roundTrips?: number
}

export const NO_COST: Cost = { milliseconds: 0, requests: 0, bytes: 0 }

/** How a fetch ended. Strict Mode cancels one and starts the next, so an end without an outcome is passed over. */
export function findFetchEnd({ ends }: Activity, fetch: Ordered<FetchEvent>): Ordered<EndEvent> | undefined {
  return ends.find(({ order, client, cancelled }) => order > fetch.order && client === fetch.client && !cancelled)
}

/** The cost of one fetch with its retries. Nobody waits for one that refreshes data which is on show. */
export function getFetchCost(activity: Activity, fetch: Ordered<FetchEvent> | undefined, { waited = true } = {}): Cost {
  if (!fetch) return NO_COST
  const end = findFetchEnd(activity, fetch)
  const retries = activity.failures.filter(({ order }) => order > fetch.order && order < (end?.order ?? Infinity))
  return {
    milliseconds: end && waited ? Math.round(end.at - fetch.at) : 0,
    requests: 1 + retries.length,
    bytes: end?.shape?.bytes ?? 0,
  }
}
