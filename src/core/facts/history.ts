// Questions that several rules ask about one query.
import type { Activity, Facts, Ordered, QueryFacts } from './collector.ts'
import type { ArriveEvent, FetchEvent, ReadEvent, ResetEvent } from '../events.ts'

/** A reset later than this after the page last grew is an event of the app's life, such as a poll, and not of its start. */
const START_UP_MS = 1000

export function isLoadFetch(fetch: FetchEvent): boolean {
  return fetch.by === 'hook' && fetch.duringLoad
}

export function isRead(activity: Activity): boolean {
  return activity.reads.length > 0 || activity.usedWithoutHook
}

export function hasOnlyFailed({ failures, ends }: Activity): boolean {
  const hasFailed = failures.length > 0 || ends.some(({ error }) => error !== undefined)
  return hasFailed && !ends.some(({ error, updatedAt }) => error === undefined && updatedAt > 0)
}

/**
 * The browser's first fetch, if a hook started it on finding an error that the app chose to send. Some frameworks
 * send every error unasked, and there a second try is what gets the visitor past an outage.
 */
export function findSentErrorRetry(query: QueryFacts, { clients }: Facts): Ordered<FetchEvent> | undefined {
  const [fetch] = query.browser.fetches
  if (!fetch?.retriesError || !isLoadFetch(fetch) || !hasOnlyFailed(query.server)) return undefined
  const dehydrations = [...clients.server.values()].flatMap((client) => client.dehydrations)
  return dehydrations.some(({ queries }) => queries?.has(query.id)) ? fetch : undefined
}

/** The first load fetch that found the cache empty, unless the app itself had emptied it. */
export function findColdFetch({ browser, exemption }: QueryFacts): Ordered<FetchEvent> | undefined {
  if (exemption) return undefined
  return browser.fetches.find((fetch) => {
    if (!isLoadFetch(fetch) || fetch.cached) return false
    const earlier = (event: Ordered<{ client: number }>): boolean =>
      event.client === fetch.client && event.order < fetch.order
    const hadData = [...browser.arrivals, ...browser.seeds, ...browser.reads, ...browser.ends].some(
      (event) => earlier(event) && event.updatedAt > 0,
    )
    return !hadData || browser.evictions.some(earlier)
  })
}

/** The render that led to the fetch. */
export function findReadBeforeFetch({ browser }: QueryFacts, fetch: FetchEvent): Ordered<ReadEvent> | undefined {
  return browser.reads.find((read) => read.enabled && read.client === fetch.client)
}

/** The first render of a hook that may fetch, and does not suspend. */
export function findPlainRead({ reads }: Activity): Ordered<ReadEvent> | undefined {
  return reads.find(({ enabled, suspends }) => enabled && !suspends)
}

/** The arrivals that came from the server. Those from storage carry another `dataUpdatedAt`. */
export function getDeliveries({ server, browser }: QueryFacts): Ordered<ArriveEvent>[] {
  if (browser.arrivals.length === 0) return []
  const known = [...server.prefetches, ...server.reads, ...server.ends, ...server.seeds, ...server.arrivals]
  return browser.arrivals.filter((arrival) =>
    known.some(({ updatedAt }) => arrival.streamed || arrival.replayed || updatedAt === arrival.updatedAt),
  )
}

export function wasStreamed({ browser }: QueryFacts): boolean {
  return browser.fetches.some(({ by }) => by === 'stream') || browser.arrivals.some(({ streamed }) => streamed)
}

export function reachedBrowser(query: QueryFacts): boolean {
  return wasStreamed(query) || getDeliveries(query).length > 0
}

/** Where the server asked for the data: a prefetch, or else a hook that fetched while rendering. */
export function getServerOrigin({
  server,
  sendingPrefetch,
}: QueryFacts): Ordered<Pick<FetchEvent, 'client' | 'site'>> | undefined {
  return sendingPrefetch ?? server.prefetches[0] ?? server.fetches.find(({ by }) => by === 'hook')
}

/** Data that the server render fetched counts once it has been sent. So does a state that was cached or built by hand. */
export function wasPrefetched(query: QueryFacts): boolean {
  const { prefetches, arrivals } = query.server
  if (prefetches.length > 0 || arrivals.length > 0) return true
  return getServerOrigin(query) !== undefined && reachedBrowser(query)
}

/** A call that undid the server's data as the page started, and the fetch that it caused. */
export function findCacheReset(
  query: QueryFacts,
  type: ResetEvent['type'],
  { clients }: Facts,
): { reset: ResetEvent; fetch: Ordered<FetchEvent> } | undefined {
  const { resets, fetches, reads } = query.browser
  const reset = query.exemption ? undefined : resets.find((candidate) => candidate.type === type)
  if (!reset) return undefined
  const before = (event: Ordered<{ client: number }>): boolean =>
    event.client === reset.client && event.order < reset.order
  const delivery = getDeliveries(query).findLast(before)
  const mount = clients.browser.get(reset.client)?.mount
  const startedAt = Math.max(delivery?.at ?? 0, reads.find(before)?.at ?? 0, mount?.at ?? reset.at)
  const fetch = fetches.find(
    ({ order, client, by, duringLoad }) =>
      order > reset.order && client === reset.client && by !== 'stream' && duringLoad,
  )
  return delivery && fetch && reset.at - startedAt < START_UP_MS ? { reset, fetch } : undefined
}

/** The queries that hooks fetched in a navigation, and whose arrival let this one start. */
export function findAwaitedQueries(query: QueryFacts, { queries }: Facts): QueryFacts[] {
  const order = findColdFetch(query)?.order ?? 0
  const after = query.browser.reads.find(({ enabled }) => enabled)?.after ?? []
  return after
    .flatMap((id) => queries.get(id) ?? [])
    .filter((earlier) => (findColdFetch(earlier)?.order ?? order) < order)
}

/** The error with which the fetches on one of the server's clients have failed so far. */
export function findServerError({ server }: QueryFacts, client: number): string | undefined {
  const outcomes = [...server.failures, ...server.ends.filter(({ cancelled }) => !cancelled)]
  return outcomes
    .filter((event) => event.client === client)
    .sort((a, b) => a.order - b.order)
    .at(-1)?.error
}

/** The error of a query that only a hook asked the server for. */
export function findRenderError(query: QueryFacts): string | undefined {
  const { prefetches, fetches } = query.server
  const fetch = prefetches.length === 0 && fetches.find(({ by }) => by === 'hook')
  return fetch ? findServerError(query, fetch.client) : undefined
}

/** The server's HTML shows the query's error, and the browser began without it. */
export function hasUnsentError({ server, browser }: QueryFacts): boolean {
  const isShown = server.prefetches.length > 0 && server.reads.some(({ showsError, enabled }) => showsError && enabled)
  return isShown && browser.reads.length > 0 && !browser.reads[0]!.showsError
}

/** A prefetch in the browser, on a client that no provider or hook has, where the hook's own client got none. */
export function findStrayPrefetch(
  { browser }: QueryFacts,
  prefetches: Activity['prefetches'],
  { clients }: Facts,
): Activity['prefetches'][number] | undefined {
  const [read] = browser.reads
  if (!read || prefetches.some(({ client }) => client === read.client)) return undefined
  return prefetches.find(({ client, returnsData, at }) => {
    const owner = clients.browser.get(client)
    // A query function may keep a client as a cache of its own.
    return owner && !owner.mount && owner.firstRead === undefined && (!returnsData || at < read.at)
  })
}
