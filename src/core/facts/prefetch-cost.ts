import type { Load } from './load.ts'
import type { QueryFacts } from './collector.ts'
import { getFetchCost, findFetchEnd } from './cost.ts'
import { findColdFetch, getDeliveries, hasOnlyFailed } from './history.ts'

export const SLOW_MS = 1000

/** Why awaiting a query on the server would not be worth it. */
export type CostConcern = 'credentials' | 'failed' | 'large' | 'slow'

type Measured = Pick<Load, 'queries' | 'settings' | 'isTest' | 'comparison'>

/** What the browser's own fetch showed. */
export interface Measurement {
  /** Of one attempt, so without the pauses between retries, nor the time that its answer lay waiting. */
  milliseconds: number
  bytes: number
}

const pageSizes = new WeakMap<Load['queries'], number>()

export function getSentBytes(query: QueryFacts): number {
  return getDeliveries(query)[0]?.shape?.bytes ?? 0
}

/** The size of all the data that the page carries now. */
export function getPageBytes({ queries }: Pick<Load, 'queries'>): number {
  if (!pageSizes.has(queries))
    pageSizes.set(
      queries,
      [...queries.values()].reduce((total, query) => total + getSentBytes(query), 0),
    )
  return pageSizes.get(queries)!
}

export function measureFetch(query: QueryFacts): Measurement {
  const fetch = findColdFetch(query)
  const end = fetch && findFetchEnd(query.browser, fetch)
  if (!fetch || !end) return { milliseconds: 0, bytes: 0 }
  const failure = query.browser.failures.find(({ order }) => order > fetch.order && order < end.order)
  const until = failure?.at ?? end.at - (end.stalled ?? 0)
  return { milliseconds: until - fetch.at, bytes: end.shape?.bytes ?? 0 }
}

export function isSlowOnServer({ server }: QueryFacts, { isTest }: Pick<Load, 'isTest'>): boolean {
  return !isTest && getFetchCost(server, server.fetches[0]).milliseconds >= SLOW_MS
}

/** A test's query functions are usually mocks, which say nothing of the real ones. */
export function findCostConcern(query: QueryFacts, load: Measured): CostConcern | undefined {
  if (load.isTest) return undefined
  if (hasOnlyFailed(query.browser)) return 'failed'
  const hasCredentials = query.browser.ends.some(({ sent }) => sent?.some((request) => request.hasCredentials))
  if (hasCredentials && query.audience !== 'public' && load.comparison?.caching === 'shared') return 'credentials'
  const { milliseconds, bytes } = measureFetch(query)
  const { maxPrefetchBytes, maxPageBytes } = load.settings
  const room = maxPageBytes - getPageBytes(load)
  // A page that is past its limit already has a finding of its own, and a small query is not the cause.
  if (bytes > maxPrefetchBytes || (room >= 0 && bytes > room)) return 'large'
  return milliseconds >= SLOW_MS ? 'slow' : undefined
}
