// Advice to prefetch, chosen by what the query was measured to cost.
import { findCostConcern, measureFetch, getPageBytes } from './facts/prefetch-cost.ts'
import type { QueryFacts } from './facts/collector.ts'
import { findColdFetch, wasPrefetched, wasStreamed } from './facts/history.ts'
import {
  formatBytes,
  formatDuration,
  getPrefetchMethod,
  MARK_PERSONAL,
  quoteError,
  adviseStaleTime,
  getSuspendingRead,
} from './phrases.ts'
import type { Load } from './facts/load.ts'
import { phrase, type Text } from './wording.ts'

/** Completes "Leave …". */
function adviseLeaving(rule: string, query: QueryFacts): string {
  const first = wasPrefetched(query) ? ' with no prefetch' : ''
  return `it to the browser${first}, and say so above the hook: \`// prefetch-guard-ignore ${rule}: <reason>\`.`
}

/** Whether the app can send a query that is still pending. */
function canStream({ clients, queries }: Load): boolean {
  const dehydrations = [...clients.server.values()].flatMap((client) => client.dehydrations)
  return dehydrations.some(({ streams }) => streams) || [...queries.values()].some(wasStreamed)
}

function formatUnawaitedCall({ library }: Load, infinite: boolean): string {
  const call = `queryClient.${getPrefetchMethod(library, infinite)}(options)`
  return `\`void ${call}${library.hasQueryMethod ? '.catch(() => {})' : ''}\``
}

function adviseSlowQuery(rule: string, query: QueryFacts, load: Load): Text {
  const fetch = findColdFetch(query)!
  const { infinite } = fetch
  const took = phrase`${query} took ${formatDuration(measureFetch(query).milliseconds)}, so do not make the page wait for it.`
  const start = formatUnawaitedCall(load, infinite)
  if (load.isNavigation)
    return [took, `Start it in the route's loader with ${start}, and keep the hook's loading state.`]
  const reader = getSuspendingRead(load.library, infinite)
  const read = reader ? `, and read it with ${reader} inside \`<Suspense>\`` : ''
  const leave = adviseLeaving(rule, query)
  if (canStream(load))
    return [took, `Stream it: start it in the loader with ${start}${read}.${adviseStaleTime(fetch)} Or leave ${leave}`]
  const stream = ' Or stream it, if your server can: `shouldDehydrateQuery` must then let pending queries through.'
  return [took, `Leave ${leave}${load.library.major < 5 ? '' : stream}`]
}

function adviseLargeQuery(query: QueryFacts, load: Load): Text {
  const { bytes } = measureFetch(query)
  const { maxPrefetchBytes, maxPageBytes } = load.settings
  const excess =
    bytes > maxPrefetchBytes
      ? `is ${formatBytes(bytes)}, past the limit of ${formatBytes(maxPrefetchBytes)} for one query`
      : `would bring the page's data to ${formatBytes(getPageBytes(load) + bytes)}, past the limit of ${formatBytes(maxPageBytes)}`
  return [phrase`${query} ${excess}.`, 'Fetch less: return only what the page shows, or page through it.']
}

function adviseFailedQuery(query: QueryFacts): Text {
  const error = query.browser.ends.findLast((end) => end.error !== undefined)?.error
  const quote = error === undefined ? '' : ` with ${quoteError(error, query)}`
  return [
    phrase`${query} failed in the browser${quote}.`,
    'Fix that first, or a prefetch would only fail too. If it is not for this visitor, turn the hook off with `enabled`.',
  ]
}

/** Returns `advice`, which says to await a prefetch, only where that would be worth it. `rule` reports the fetch if it stays. */
export function adviseByCost(rule: string, query: QueryFacts, load: Load, advice: Text): Text {
  const concern = findCostConcern(query, load)
  if (concern === 'failed') return adviseFailedQuery(query)
  if (concern === 'credentials') {
    return [
      phrase`The request for ${query} carried credentials, and a shared cache may keep this page.`,
      `If its answer is the visitor's own, leave it to the browser with ${MARK_PERSONAL}.`,
      phrase`Otherwise: ${advice}`,
    ]
  }
  if (concern === 'slow') return adviseSlowQuery(rule, query, load)
  // A navigation's loader runs where the hook does, so the size changes nothing there.
  if (concern !== 'large' || load.isNavigation) return advice
  return [adviseLargeQuery(query, load), `Prefetch it only then, or leave ${adviseLeaving(rule, query)}`]
}

/** A prefetch goes into the route's file, where the advice is to make one. */
export function getPrefetchPlace(query: QueryFacts, load: Load): 'route' | undefined {
  return findCostConcern(query, load) || load.library.adapter !== 'react' ? undefined : 'route'
}
