import { adviseByCost, getPrefetchPlace } from '../advice.ts'
import type { Ordered, QueryFacts } from '../facts/collector.ts'
import { getFetchCost } from '../facts/cost.ts'
import type { FetchEvent } from '../events.ts'
import { findAwaitedQueries, findColdFetch, findPlainRead, getDeliveries, getServerOrigin } from '../facts/history.ts'
import { describeDifference } from '../keys/nearness.ts'
import { redactKey } from '../keys/redact.ts'
import {
  adviseByExample,
  formatDuration,
  getGcTimeOption,
  advisePrefetch,
  STALE_TIME,
  adviseStaleTime,
  quoteKey,
} from '../phrases.ts'
import { isTestClient, type Load } from '../facts/load.ts'
import { defineRule, type Violation } from '../rule.ts'
import { phrase } from '../wording.ts'
import { listChanges } from './key-mismatch.ts'

const IN_LOADER = "in the route's loader"

/** The query, and each that it waited for in turn, earliest first. */
function getChain(query: QueryFacts, load: Load): QueryFacts[] {
  const earlier = findAwaitedQueries(query, load).at(-1)
  return earlier ? [...getChain(earlier, load), query] : [query]
}

function checkFetchedTwice(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Violation | undefined {
  const [delivery] = getDeliveries(query)
  if (!delivery || fetch.cached?.deliberate || fetch.staleTime === 0) return undefined
  const isLate = delivery.order > fetch.order
  // The app's own call came after the hook's, so it is no loader.
  if (isLate && query.server.fetches.length > 0) return undefined
  const found = {
    site: fetch.site,
    related: { label: 'Prefetched at', site: getServerOrigin(query)?.site },
    cause: 'fetched-twice',
    cost: getFetchCost(query.browser, fetch, { waited: !fetch.cached }),
  }
  const twice = phrase`A loader had just fetched ${query}, and this hook fetched it again`
  if (isLate) {
    return {
      ...found,
      summary: phrase`${twice} before the loader's data was hydrated. A query that is already in the cache is hydrated only after the render.`,
      fix: `Call \`hydrate\` with the loader's state before the route renders, such as in a \`clientLoader\`.${adviseStaleTime(fetch)} Or give the hook \`refetchOnMount: false\`, since the loader refreshes it on every visit.`,
    }
  }
  if (!fetch.cached) {
    const option = getGcTimeOption(load.library)
    return {
      ...found,
      summary: phrase`${twice}, because the data had left the cache by then.`,
      fix: phrase`Give ${query} a \`${option}\` that outlasts the navigation, such as \`${option}: 60_000\`.`,
    }
  }
  // A short `staleTime` that ran out during a slow navigation did what the app wrote it for.
  if (fetch.staleTime !== undefined) return undefined
  return {
    ...found,
    // On a slow machine, a suspending hook beside it may be the first to fetch.
    site: findPlainRead(query.browser)?.site ?? fetch.site,
    summary: phrase`${twice} on mount, because data is stale at once without a \`staleTime\`.`,
    ...(fetch.dropsStaleTime || isTestClient(fetch, load)
      ? { fix: phrase`Give ${query} ${STALE_TIME} in its own options. To refetch on purpose, write \`staleTime: 0\`.` }
      : {
          fix: phrase`Give ${query} ${STALE_TIME}, or set that in the client's defaults. To refetch on purpose, write \`staleTime: 0\`.`,
          sharedFix: `Set ${STALE_TIME} in the client's defaults. To refetch on purpose, write \`staleTime: 0\`.`,
        }),
  }
}

function checkFetch(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Violation | undefined {
  if (query.server.prefetches.length > 0) return checkFetchedTwice(query, fetch, load)
  if (fetch !== findColdFetch(query)) return undefined
  const chain = getChain(query, load)
  const own = getFetchCost(query.browser, fetch)
  const milliseconds = own.milliseconds && own.milliseconds + Math.round(fetch.at - findColdFetch(chain[0]!)!.at)
  const trips = chain.length > 1 ? ` It came after ${quoteKey(chain.at(-2)!)}, in ${chain.length} round trips.` : ''
  const wait = `${milliseconds > 0 ? ` The visitor waited ${formatDuration(milliseconds)} for it.` : ''}${trips}`
  const found = { site: fetch.site, cost: { ...own, milliseconds } }
  const advice = advisePrefetch(fetch, load.library, IN_LOADER)

  const intended = load.intended.get(query)
  if (intended) {
    const changes = describeDifference(intended.key, query.key)
    return {
      ...found,
      cause: 'key-differs',
      fixAt: 'related',
      related: { label: 'Prefetched at', site: getServerOrigin(intended)?.site },
      difference: { prefetchedKey: redactKey(intended.key), changes },
      summary: `A loader asked for ${quoteKey(intended)}, but the hook reads ${quoteKey(query)} and had to fetch it.`,
      detail: `${wait} ${listChanges(changes)}`,
      fix: `Replace the prefetch. ${advice}`,
    }
  }
  return {
    ...found,
    cause: 'not-prefetched',
    related: chain.length > 1 ? { label: 'Waits for', site: findColdFetch(chain.at(-2)!)!.site } : undefined,
    summary: phrase`No loader asked for ${query}, so its fetch began only when the route rendered.`,
    detail: wait,
    fix: adviseByCost(fetchOnNavigation.id, query, load, adviseByExample(query, fetch, load) ?? advice),
    fixAt: getPrefetchPlace(query, load),
  }
}

export const fetchOnNavigation = defineRule({
  id: 'fetch-on-navigation',
  severity: 'warn',
  checks: { navigation: checkFetch },
  reportsFetch: true,
  asksForPrefetch: true,
  fix: 'add-prefetch',
  causes: { 'key-differs': { fix: 'match-key', restsOnTime: true }, 'fetched-twice': { fix: undefined } },
})
