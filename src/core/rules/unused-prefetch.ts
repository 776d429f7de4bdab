import type { QueryFacts } from '../facts/collector.ts'
import { findFetchEnd, getFetchCost } from '../facts/cost.ts'
import { getDeliveries, isRead, reachedBrowser, wasStreamed } from '../facts/history.ts'
import { groupBy } from '../group-by.ts'
import { getKeyName } from '../keys/prefix.ts'
import { isNeighbouringPage } from '../keys/paging.ts'
import { formatLocation, type Location } from '../places/locations.ts'
import { formatBytes, quoteName } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type QueryCheck } from '../rule.ts'
import { phrase } from '../wording.ts'

/** Below this, keeping a result out of the state is not worth the code. */
const SMALL_BYTES = 10_000
const MOST_COMPARED = 20
const KEEP = "If a later interaction reads it, keep it and add `meta: { prefetchGuard: 'ignore' }`."

/** The call whose result the server uses. Where the source cannot tell, it may, and must not be removed. */
function findCallInUse(
  { server }: QueryFacts,
  { source, locate }: Load,
): QueryFacts['server']['prefetches'][0] | undefined {
  if (server.usedWithoutHook) return server.prefetches[0]
  return server.prefetches.find(
    ({ site, returnsData }) => returnsData && source.getResultUse(locate(site)) !== 'unused',
  )
}

const isReadAnywhere = ({ server, browser }: QueryFacts): boolean => server.reads.length > 0 || isRead(browser)

const readQueries = new WeakMap<Load['queries'], { seeded: QueryFacts[]; sentByName: Map<string, QueryFacts[]> }>()

const getName = ({ key }: QueryFacts): string => JSON.stringify(getKeyName(key))

/** Sorted once, since each unread query is compared with them. */
function getReadQueries(queries: Load['queries']): NonNullable<ReturnType<typeof readQueries.get>> {
  if (!readQueries.has(queries)) {
    const read = [...queries.values()].filter(isReadAnywhere)
    readQueries.set(queries, {
      seeded: read.filter(({ server }) => server.seeds.length > 0),
      sentByName: groupBy(read.filter(reachedBrowser), getName),
    })
  }
  return readQueries.get(queries)!
}

/** Whether that hook did render, with another key. */
function hasRendered({ file, line }: Location, query: QueryFacts, { queries, locate }: Load): boolean {
  const alike = getReadQueries(queries).sentByName.get(getName(query)) ?? []
  return alike
    .slice(0, MOST_COMPARED)
    .flatMap(({ server }) => server.reads.flatMap(({ site }) => locate(site)))
    .some((place) => place.file === file && place.line === line)
}

function isNextPage(query: QueryFacts, { queries }: Load): boolean {
  const alike = getReadQueries(queries).sentByName.get(getName(query)) ?? []
  return alike.slice(0, MOST_COMPARED).some(({ key }) => isNeighbouringPage(key, query.key))
}

/** Its query function wrote queries that hooks read, as one request at start-up may. */
function fillsOtherQueries(query: QueryFacts, { queries, source, locate }: Load): boolean {
  const [fetch] = query.server.fetches
  const until = (fetch && findFetchEnd(query.server, fetch)?.order) ?? Infinity
  const prefetch = query.server.prefetches[0]!
  const isWrittenMeanwhile = ({ server }: QueryFacts): boolean =>
    server.seeds.some(({ order }) => order > prefetch.order && order < until)
  return getReadQueries(queries).seeded.some(isWrittenMeanwhile) && source.mayFillCache(locate(prefetch.site))
}

function isForOtherRoutes(
  { id, server }: QueryFacts,
  { source, locate, routeFiles = [], isReadElsewhere }: Load,
): boolean {
  const layouts = routeFiles.slice(1)
  return server.prefetches.every(({ site }) => {
    const path = locate(site)
    return (
      source.isForOtherRoutes(path, layouts) ||
      (path.some(({ file }) => layouts.includes(file)) && isReadElsewhere?.(id))
    )
  })
}

const checkUse: QueryCheck = (query, load) => {
  const [prefetch] = query.server.prefetches
  if (!prefetch || !load.settled || load.misdirected.has(query)) return undefined
  if (isReadAnywhere(query) || !reachedBrowser(query) || fillsOtherQueries(query, load)) return undefined
  if (isNextPage(query, load)) return undefined
  const bytes = getDeliveries(query)[0]?.shape?.bytes

  const inUse = findCallInUse(query, load)
  if (inUse) {
    if (bytes === undefined || bytes <= SMALL_BYTES || !load.hasServer) return undefined
    return {
      site: inUse.site,
      cause: 'only-server-reads',
      cost: { milliseconds: 0, requests: 0, bytes },
      summary: phrase`No hook read ${query}.`,
      detail: `Only the server's code gets its result, yet the state carries ${formatBytes(bytes)} of it to the browser.`,
      fix: phrase`Keep the call, and leave ${query} out of the state: have \`shouldDehydrateQuery\` return false for it, or call its query function directly.`,
    }
  }
  const cost = {
    ...getFetchCost(query.server, query.server.fetches[0], { waited: !wasStreamed(query) }),
    bytes: bytes ?? 0,
  }
  if (isForOtherRoutes(query, load)) {
    if (bytes === undefined || bytes <= SMALL_BYTES) return undefined
    return {
      site: prefetch.site,
      cause: 'other-routes-read',
      cost,
      summary: phrase`Nothing on this page read ${query}, yet a layout sends ${formatBytes(bytes)} of it with every page.`,
      fix: phrase`Move the prefetch of ${query} to the routes that read it. If most visitors go on to one of them, keep it and add \`meta: { prefetchGuard: 'ignore' }\`.`,
    }
  }
  const reader =
    load.routeFiles &&
    load.source.findReachableReader(load.locate(prefetch.site), load.routeFiles, String(query.key[0]))
  if (reader && !hasRendered(reader, query, load)) {
    return {
      site: prefetch.site,
      cause: 'read-on-condition',
      cost,
      summary: phrase`Nothing read ${query} at this URL.`,
      detail: `The route has a hook for it at ${quoteName(formatLocation(reader))}, which did not render.`,
      fix: [phrase`Prefetch ${query} only for the URLs that render that hook.`, KEEP],
    }
  }
  return {
    site: prefetch.site,
    cost,
    removesPrefetch: true,
    summary: phrase`Nothing read ${query}.`,
    detail: load.hasServer
      ? `The server fetched it and sent ${bytes === undefined ? 'it' : formatBytes(bytes)} to the browser for nothing.`
      : 'It was fetched for nothing.',
    fix: prefetch.site
      ? phrase`Remove the prefetch of ${query}. ${KEEP}`
      : phrase`Leave ${query} out of the state, and remove its prefetch unless the server uses the result. ${KEEP}`,
  }
}

export const unusedPrefetch = defineRule({
  id: 'unused-prefetch',
  severity: 'warn',
  checks: { pairing: checkUse },
  // A module that loads late makes a prefetch look unused.
  restsOnTime: true,
  fix: 'remove-prefetch',
  causes: { 'read-on-condition': { fix: undefined } },
})
