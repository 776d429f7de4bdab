import type { QueryFacts } from '../collector.ts'
import type { ArriveEvent, FetchEvent } from '../events.ts'
import { deliveries, isLoadFetch } from '../history.ts'
import { keyOf, STALE_TIME } from '../phrases.ts'
import type { Rule, Verdict } from '../rule.ts'

const DEFAULT_STALE_TIME = '`new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })`'

function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Math.round(milliseconds / 1000)} s`
}

function withoutStaleTime(query: QueryFacts, fetch: FetchEvent, source: string): Verdict {
  const prefetch = query.server.prefetches.find(({ staleTime }) => staleTime)
  if (prefetch) {
    return {
      site: fetch.site,
      related: { label: 'Prefetched at', site: prefetch.site },
      cause: 'stale-time-only-on-prefetch',
      message: `The browser fetched ${keyOf(query)} again on mount. Its \`staleTime\` is given only to the prefetch, where it does nothing for the hook.`,
      fix: `Give the hook \`staleTime: ${prefetch.staleTime === Number.MAX_SAFE_INTEGER ? Infinity : prefetch.staleTime}\` too, best through one options object for ${keyOf(query)} that the hook and the loader share.`,
    }
  }
  return {
    site: fetch.site,
    cause: 'no-stale-time',
    message: `The browser fetched ${keyOf(query)} again on mount, because ${source} is stale at once without a \`staleTime\`.`,
    fix: `Give ${keyOf(query)} ${STALE_TIME}, or set it for all queries: ${DEFAULT_STALE_TIME}. To refetch on purpose, write \`staleTime: 0\`.`,
    sharedFix: `Set a default: ${DEFAULT_STALE_TIME}. To refetch on purpose, write \`staleTime: 0\`.`,
  }
}

function alreadyStale(
  query: QueryFacts,
  fetch: FetchEvent,
  { age }: ArriveEvent,
  staleTime: number,
): Verdict | undefined {
  // Data that aged in the browser before a late hook mounted is refetched as the app intended.
  if (age < staleTime) return undefined
  return {
    site: fetch.site,
    cause: 'already-stale',
    message: `The browser fetched ${keyOf(query)} again on mount. The server's data was ${formatDuration(age)} old on arrival, past its \`staleTime\` of ${formatDuration(staleTime)}.`,
    fix: `Send fresher data for ${keyOf(query)}, or raise its \`staleTime\` above the age of what the server caches. If the data is new, the two clocks differ.`,
  }
}

export const refetchAfterHydration: Rule = (query, load) => {
  const fetch = query.browser.fetches.find((candidate) => isLoadFetch(candidate) && candidate.cached)
  if (!fetch?.cached || fetch.cached.deliberate || fetch.staleTime === 0) return undefined
  const { updatedAt, initial } = fetch.cached
  const delivery = deliveries(query).find(
    (arrival) => arrival.client === fetch.client && arrival.updatedAt === updatedAt,
  )
  if (fetch.staleTime !== undefined) return delivery && alreadyStale(query, fetch, delivery, fetch.staleTime)
  if (delivery) return withoutStaleTime(query, fetch, "the server's data")
  return initial && load.isNeeded(query, fetch) ? withoutStaleTime(query, fetch, 'its `initialData`') : undefined
}
