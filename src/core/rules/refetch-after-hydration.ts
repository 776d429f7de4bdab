import type { Ordered, QueryFacts } from '../facts/collector.ts'
import { getFetchCost } from '../facts/cost.ts'
import type { ArriveEvent, FetchEvent } from '../events.ts'
import {
  getDeliveries,
  hasOnlyFailed,
  isLoadFetch,
  findSentErrorRetry,
  getServerOrigin,
  findCacheReset,
} from '../facts/history.ts'
import { formatDefaultStaleTime, formatDuration, quoteError, STALE_TIME } from '../phrases.ts'
import { isTestClient, type Load } from '../facts/load.ts'
import { defineRule, type QueryCheck, type Violation } from '../rule.ts'
import { phrase } from '../wording.ts'

/** A shorter one has run out by the time that the page hydrates, so it is no use to copy it. */
const USEFUL_STALE_TIME_MS = 1000

/** A dev page can take a minute to load its modules. Data that went stale only in that time would not in a build. */
function agedWhileLoading({ age, at }: ArriveEvent, staleTime: number): boolean {
  return (
    age >= staleTime && age - Math.max(0, at - USEFUL_STALE_TIME_MS) < staleTime && staleTime > USEFUL_STALE_TIME_MS
  )
}

function describeMissingStaleTime(query: QueryFacts, fetch: FetchEvent, source: string, load: Load): Violation {
  const { library } = load
  if (fetch.dropsStaleTime) {
    return {
      site: fetch.site,
      cause: 'stale-time-undefined',
      summary: phrase`The browser fetched ${query} again on mount. Its options hold \`staleTime: undefined\`, which replaces the client's default.`,
      fix: 'Pass `staleTime` on only when it has a value: `...(staleTime !== undefined && { staleTime })`.',
    }
  }
  const prefetch = query.server.prefetches.find(({ staleTime = 0 }) => staleTime >= USEFUL_STALE_TIME_MS)
  if (prefetch) {
    return {
      site: fetch.site,
      related: { label: 'Prefetched at', site: prefetch.site },
      cause: 'stale-time-only-on-prefetch',
      summary: phrase`The browser fetched ${query} again on mount. Its \`staleTime\` is given only to the prefetch, where it does nothing for the hook.`,
      fix: phrase`Give the hook \`staleTime: ${prefetch.staleTime === Number.MAX_SAFE_INTEGER ? 'Infinity' : String(prefetch.staleTime)}\` too, best through one options object for ${query} that the hook and the loader share.`,
    }
  }
  const found = {
    site: fetch.site,
    cause: 'no-stale-time',
    summary: phrase`The browser fetched ${query} again on mount, because ${source} is stale at once without a \`staleTime\`.`,
  }
  if (isTestClient(fetch, load))
    return {
      ...found,
      fix: phrase`Give ${query} ${STALE_TIME} in its own options, which hold on any client. To refetch on purpose, write \`staleTime: 0\`.`,
    }
  return {
    ...found,
    fix: phrase`Give ${query} ${STALE_TIME}, or set it for all queries: ${formatDefaultStaleTime(library)}. To refetch on purpose, write \`staleTime: 0\`.`,
    sharedFix: `Set a default: ${formatDefaultStaleTime(library)}. To refetch on purpose, write \`staleTime: 0\`.`,
  }
}

function checkAlreadyStale(
  query: QueryFacts,
  fetch: FetchEvent,
  arrival: ArriveEvent,
  staleTime: number,
): Violation | undefined {
  const { age } = arrival
  // Data that aged in the browser before a late hook mounted is refetched as the app intended.
  if (age < staleTime || agedWhileLoading(arrival, staleTime)) return undefined
  return {
    site: fetch.site,
    cause: 'already-stale',
    summary: phrase`The browser fetched ${query} again on mount.`,
    detail: `The server's data was ${formatDuration(age)} old on arrival, past its \`staleTime\` of ${formatDuration(staleTime)}.`,
    fix: phrase`Send fresher data for ${query}, or raise its \`staleTime\` above the age of what the server caches. If the data is new, the two clocks differ.`,
  }
}

/** The time in a state that was cached or built by hand is the app's own choice, and so is the refetch that follows. */
function isStampedByApp({ id, server }: QueryFacts, { updatedAt }: ArriveEvent, load: Load): boolean {
  const dehydrations = [...load.clients.server.values()].flatMap((client) => client.dehydrations)
  if (!load.sawServerRender || dehydrations.some(({ queries, streams }) => streams || queries?.has(id))) return false
  return ![...server.prefetches, ...server.ends].some((event) => event.updatedAt === updatedAt)
}

function checkRefetchOnMount(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Violation | undefined {
  if (!fetch.cached || fetch.cached.deliberate || fetch.staleTime === 0) return undefined
  const { updatedAt, initial } = fetch.cached
  const delivery = getDeliveries(query).find(
    (arrival) => arrival.client === fetch.client && arrival.updatedAt === updatedAt,
  )
  if (fetch.staleTime !== undefined)
    return delivery && !isStampedByApp(query, delivery, load)
      ? checkAlreadyStale(query, fetch, delivery, fetch.staleTime)
      : undefined
  if (delivery)
    return describeMissingStaleTime(query, fetch, load.hasServer ? "the server's data" : 'the prefetched data', load)
  // `initialDataUpdatedAt: 0` is the library's way to say that the data is a stand-in, to be replaced at once.
  return initial && updatedAt > 0 && load.isNeeded(query, fetch)
    ? describeMissingStaleTime(query, fetch, 'its `initialData`', load)
    : undefined
}

function checkInvalidatedOnLoad(query: QueryFacts, load: Load): Violation | undefined {
  const { reset, fetch } = findCacheReset(query, 'invalidate', load) ?? {}
  if (!reset) return undefined
  return {
    site: reset.site,
    related: { label: 'Prefetched at', site: getServerOrigin(query)?.site },
    cause: 'invalidated-on-load',
    cost: getFetchCost(query.browser, fetch, { waited: false }),
    summary: phrase`This call invalidated every query as the page started, so the browser fetched ${query} again just after ${load.hasServer ? 'the server had sent it' : 'its prefetch'}.`,
    fix: 'Skip this call on the first run, as an effect runs on mount too. Or give it the `queryKey` of what has changed.',
  }
}

function adviseRepeatedPrefetch({ server }: QueryFacts, { library }: Load): string {
  if (library.adapter !== 'svelte')
    return "Hydrate the client with the server's state before this call runs in the browser, and give the query a `staleTime`. Or make the call on the server alone, and send its data with `dehydrate`."
  const wasAwaited = (server.ends[0]?.order ?? Infinity) < (server.reads[0]?.order ?? Infinity)
  return `${wasAwaited ? 'Have' : 'Await this call, and have'} the query function use the \`fetch\` that \`load\` is given, with the same URL on both sides. SvelteKit puts its answers in the page, and not those of the global \`fetch\`.`
}

function checkPrefetchedAgain(query: QueryFacts, load: Load): Violation | undefined {
  const { server, browser } = query
  const fetch = browser.fetches.find(({ by, duringLoad }) => by === 'app' && duringLoad)
  const call = fetch && browser.prefetches.findLast(({ order }) => order < fetch.order)
  if (!call || server.prefetches.length === 0 || server.ends.some(({ error }) => error !== undefined)) return undefined
  const client = load.clients.browser.get(fetch.client)
  const delivery = getDeliveries(query).find((arrival) => arrival.client === fetch.client)
  const hadData = call.updatedAt > 0
  const isEarly = fetch.order < (client?.firstRead ?? client?.mount?.order ?? Infinity)
  if (!isEarly && !(delivery && delivery.order > fetch.order)) return undefined
  // With the server's data at hand, a call that has a `staleTime` of its own fetches on purpose.
  if (hadData && (call.staleTime !== undefined || delivery?.updatedAt !== call.updatedAt)) return undefined
  if (hadData && browser.reads.some(({ staleTime = 0 }) => agedWhileLoading(delivery!, staleTime))) return undefined
  return {
    site: call.site,
    related: { label: 'Prefetched at', site: server.prefetches[0]!.site },
    cause: 'prefetched-again',
    cost: getFetchCost(browser, fetch, { waited: !hadData }),
    summary: phrase`The server prefetched ${query}, and this call fetched it again in the browser before the page had hydrated.`,
    fix: hadData
      ? phrase`Give ${query} ${STALE_TIME}, so that this call finds the server's data fresh.`
      : adviseRepeatedPrefetch(query, load),
  }
}

function checkSentError(query: QueryFacts, load: Load): Violation | undefined {
  const fetch = findSentErrorRetry(query, load)
  if (fetch?.retriesError !== 'by-default' || query.marked) return undefined
  const error = query.server.ends.findLast((end) => end.error !== undefined)?.error
  const worked = query.browser.ends.length > 0 && !hasOnlyFailed(query.browser)
  const keep = 'give the hook `retryOnMount: false`. To ask again on purpose, write `retryOnMount: true`.'
  return {
    site: fetch.site,
    related: { label: 'Failed at', site: getServerOrigin(query)?.site },
    cause: 'sent-error',
    cost: getFetchCost(query.browser, fetch),
    summary: phrase`The server sent ${query} as an error${error === undefined ? '' : `, ${quoteError(error, query)}`}, and the browser fetched it again on mount.`,
    detail: 'The page shows a loading state meanwhile.',
    fix: worked
      ? `It worked in the browser, so make the query function work on the server too. If the error is meant to stand, ${keep}`
      : `To show the error that was sent, ${keep}`,
  }
}

const checkRefetch: QueryCheck = (query, load) => {
  if (query.exemption) return checkSentError(query, load)
  const fetch = query.browser.fetches.find((candidate) => isLoadFetch(candidate) && candidate.cached)
  const onMount = fetch && checkRefetchOnMount(query, fetch, load)
  if (onMount) return { ...onMount, cost: getFetchCost(query.browser, fetch, { waited: false }) }
  return checkPrefetchedAgain(query, load) ?? checkInvalidatedOnLoad(query, load)
}

export const refetchAfterHydration = defineRule({
  id: 'refetch-after-hydration',
  severity: 'warn',
  checks: { delivery: checkRefetch },
  reportsFetch: true,
  causes: { 'no-stale-time': { fix: 'set-stale-time' }, 'already-stale': { restsOnTime: true } },
})
