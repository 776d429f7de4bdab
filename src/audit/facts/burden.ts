import type { Load } from '../rule.ts'
import type { QueryFacts } from './collector.ts'
import { costOf, endOf } from './cost.ts'
import { coldFetch, deliveries, hasOnlyFailed } from './history.ts'

export const SLOW_MS = 1000

/** Why awaiting a query on the server would not be worth it. */
export type Burden = 'failed' | 'large' | 'slow'

type Measured = Pick<Load, 'queries' | 'settings' | 'isTest'>

/** What the browser's own fetch showed. */
export interface Measurement {
  /** Of one attempt, so without the pauses between retries, nor the time that its answer lay waiting. */
  milliseconds: number
  bytes: number
}

const pageSizes = new WeakMap<Load['queries'], number>()

export function sentBytes(query: QueryFacts): number {
  return deliveries(query)[0]?.shape?.bytes ?? 0
}

/** The size of all the data that the page carries now. */
export function pageBytes({ queries }: Pick<Load, 'queries'>): number {
  if (!pageSizes.has(queries))
    pageSizes.set(
      queries,
      [...queries.values()].reduce((total, query) => total + sentBytes(query), 0),
    )
  return pageSizes.get(queries)!
}

export function measurementOf(query: QueryFacts): Measurement {
  const fetch = coldFetch(query)
  const end = fetch && endOf(query.browser, fetch)
  if (!fetch || !end) return { milliseconds: 0, bytes: 0 }
  const failure = query.browser.failures.find(({ order }) => order > fetch.order && order < end.order)
  const until = failure?.at ?? end.at - (end.stalled ?? 0)
  return { milliseconds: until - fetch.at, bytes: end.shape?.bytes ?? 0 }
}

export function isSlowOnServer({ server }: QueryFacts, { isTest }: Pick<Load, 'isTest'>): boolean {
  return !isTest && costOf(server, server.fetches[0]).milliseconds >= SLOW_MS
}

/** A test's query functions are usually mocks, which say nothing of the real ones. */
export function burdenOf(query: QueryFacts, load: Measured): Burden | undefined {
  if (load.isTest) return undefined
  if (hasOnlyFailed(query.browser)) return 'failed'
  const { milliseconds, bytes } = measurementOf(query)
  const { maxPrefetchBytes, maxPageBytes } = load.settings
  const room = maxPageBytes - pageBytes(load)
  // A page that is past its limit already has a finding of its own, and a small query is not the cause.
  if (bytes > maxPrefetchBytes || (room >= 0 && bytes > room)) return 'large'
  return milliseconds >= SLOW_MS ? 'slow' : undefined
}
