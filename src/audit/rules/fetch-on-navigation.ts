import { weighed } from '../advice.ts'
import type { Facts, Ordered, QueryFacts } from '../facts/collector.ts'
import { costOf } from '../facts/cost.ts'
import type { FetchEvent } from '../events.ts'
import { coldFetch, deliveries, serverOrigin } from '../facts/history.ts'
import { describeDifference } from '../keys/nearness.ts'
import { redactKey } from '../keys/redact.ts'
import { formatDuration, gcTimeOption, keyOf, prefetchRecipe, STALE_TIME, staleTimeAdvice } from '../phrases.ts'
import type { Load, Verdict } from '../rule.ts'
import { listChanges } from './key-mismatch.ts'

const IN_LOADER = "in the route's loader"

/** The queries that hooks fetched in this navigation, and whose arrival let this one start. */
export function waitedFor(query: QueryFacts, { queries }: Facts): QueryFacts[] {
  const order = coldFetch(query)?.order ?? 0
  const after = query.browser.reads.find(({ enabled }) => enabled)?.after ?? []
  return after.flatMap((id) => queries.get(id) ?? []).filter((earlier) => (coldFetch(earlier)?.order ?? order) < order)
}

/** The query, and each that it waited for in turn, earliest first. */
function chainOf(query: QueryFacts, load: Load): QueryFacts[] {
  const earlier = waitedFor(query, load).at(-1)
  return earlier ? [...chainOf(earlier, load), query] : [query]
}

function fetchedTwice(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Verdict | undefined {
  const [delivery] = deliveries(query)
  if (!delivery || fetch.cached?.deliberate || fetch.staleTime === 0) return undefined
  const isLate = delivery.order > fetch.order
  // The app's own call came after the hook's, so it is no loader.
  if (isLate && query.server.fetches.length > 0) return undefined
  const found = {
    site: fetch.site,
    related: { label: 'Prefetched at', site: serverOrigin(query)?.site },
    cause: 'fetched-twice',
    cost: costOf(query.browser, fetch, { waited: !fetch.cached }),
  }
  const twice = `A loader had just fetched ${keyOf(query)}, and this hook fetched it again`
  if (isLate) {
    return {
      ...found,
      message: `${twice} before the loader's data was hydrated. A query that is already in the cache is hydrated only after the render.`,
      fix: `Call \`hydrate\` with the loader's state before the route renders, such as in a \`clientLoader\`.${staleTimeAdvice(fetch)} Or give the hook \`refetchOnMount: false\`, since the loader refreshes it on every visit.`,
    }
  }
  if (!fetch.cached) {
    const option = gcTimeOption(load.library)
    return {
      ...found,
      message: `${twice}, because the data had left the cache by then.`,
      fix: `Give ${keyOf(query)} a \`${option}\` that outlasts the navigation, such as \`${option}: 60_000\`.`,
    }
  }
  // A short `staleTime` that ran out during a slow navigation did what the app wrote it for.
  if (fetch.staleTime !== undefined) return undefined
  return {
    ...found,
    message: `${twice} on mount, because data is stale at once without a \`staleTime\`.`,
    fix: `Give ${keyOf(query)} ${STALE_TIME}, or set that in the client's defaults. To refetch on purpose, write \`staleTime: 0\`.`,
    sharedFix: `Set ${STALE_TIME} in the client's defaults. To refetch on purpose, write \`staleTime: 0\`.`,
  }
}

export function fetchOnNavigation(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Verdict | undefined {
  if (query.server.prefetches.length > 0) return fetchedTwice(query, fetch, load)
  if (fetch !== coldFetch(query)) return undefined
  const chain = chainOf(query, load)
  const own = costOf(query.browser, fetch)
  const milliseconds = own.milliseconds && own.milliseconds + Math.round(fetch.at - coldFetch(chain[0]!)!.at)
  const trips = chain.length > 1 ? ` It came after ${keyOf(chain.at(-2)!)}, in ${chain.length} round trips.` : ''
  const wait = `${milliseconds > 0 ? ` The visitor waited ${formatDuration(milliseconds)} for it.` : ''}${trips}`
  const found = { site: fetch.site, cost: { ...own, milliseconds } }
  const recipe = prefetchRecipe(fetch, load.library, IN_LOADER)

  const intended = load.intended.get(query)
  if (intended) {
    const changes = describeDifference(intended.key, query.key)
    return {
      ...found,
      cause: 'key-differs',
      related: { label: 'Prefetched at', site: serverOrigin(intended)?.site },
      difference: { prefetchedKey: redactKey(intended.key), changes },
      message: `A loader asked for ${keyOf(intended)}, but the hook reads ${keyOf(query)} and had to fetch it.${wait} ${listChanges(changes)}`,
      fix: `Replace the prefetch. ${recipe}`,
    }
  }
  return {
    ...found,
    cause: 'not-prefetched',
    related: chain.length > 1 ? { label: 'Waits for', site: coldFetch(chain.at(-2)!)!.site } : undefined,
    message: `No loader asked for ${keyOf(query)}, so its fetch began only when the route rendered.${wait}`,
    fix: weighed('fetch-on-navigation', query, load, recipe),
  }
}
