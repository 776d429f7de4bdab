import type { FetchEvent, SentRequest, Site } from '../events.ts'
import type { Ordered, QueryFacts, Side } from '../facts/collector.ts'
import { findFetchEnd, getFetchCost } from '../facts/cost.ts'
import { isRead, reachedBrowser } from '../facts/history.ts'
import type { Load } from '../facts/load.ts'
import { groupBy } from '../group-by.ts'
import { shorten } from '../keys/format.ts'
import { redactError } from '../keys/redact.ts'
import { quoteKey, quoteName } from '../phrases.ts'
import { defineRule, type ListViolation, type PageCheck } from '../rule.ts'
import { phrase } from '../wording.ts'

/** A function that makes no request and ends sooner than this has its answer in memory. */
const LEAST_WORK_MS = 10

/** One run of a query function that succeeded. */
interface Run {
  query: QueryFacts
  side: Side
  fetch: Ordered<FetchEvent>
  site: Site | undefined
  infinite: boolean
  sent: SentRequest[] | undefined
  milliseconds: number
}

function listRuns(query: QueryFacts, side: Side): Run[] {
  const { fetches, prefetches } = query[side]
  return fetches.flatMap((fetch) => {
    const end = findFetchEnd(query[side], fetch)
    if (!end || end.error !== undefined || !fetch.duringLoad || !['app', 'hook'].includes(fetch.by)) return []
    const { site, infinite } = (fetch.by === 'app' && prefetches.findLast(({ order }) => order < fetch.order)) || fetch
    return { query, side, fetch, site, infinite, sent: end.sent, milliseconds: end.at - fetch.at }
  })
}

const dropOrigin = (url: string): string => url.replace(/^https?:\/\/[^/]*/, '')

/** Leaves out where the requests go. It is empty where they are not known whole. */
function getRequestsId({ sent = [], infinite }: Run): string {
  if (sent.length === 0 || sent.some(({ body }) => body === undefined)) return ''
  return JSON.stringify([
    infinite,
    sent.map(({ method, url, body, headers }) => [method, dropOrigin(url), body, headers]),
  ])
}

/** A page's own origin is not written, and its server may know it by any name. */
function haveSameOrigins(one: Run, other: Run): boolean {
  return one.sent!.every(({ url }, index) => {
    const theirs = other.sent![index]!.url
    return url === theirs || (one.side !== other.side && [url, theirs].some((each) => each.startsWith('/')))
  })
}

function quoteRequest({ sent, query }: Run): string {
  const { method, url } = sent!.at(-1)!
  return quoteName(`${method} ${shorten(redactError(dropOrigin(url), query.key).replace(/\?.*/, ''), 120)}`)
}

const isUnused = (query: QueryFacts): boolean =>
  reachedBrowser(query) && !isRead(query.server) && !isRead(query.browser)

function describeSecondKey(earlier: Run, later: Run): ListViolation[] {
  const isInBrowser = later.side === 'browser'
  // To remove a prefetch that nothing reads ends the repeat too.
  if (!isInBrowser && [earlier, later].some(({ query }) => isUnused(query))) return []
  const violation: ListViolation = {
    rows: isUnused(earlier.query) ? [later.query, earlier.query] : [later.query],
    isFinal: isInBrowser,
    site: later.site,
    related: { label: 'First requested at', site: earlier.site, key: earlier.query.key },
    cost: getFetchCost(later.query[later.side], later.fetch),
    summary: phrase`${later.query} makes the same request as ${quoteKey(earlier.query)}, so one load sends ${quoteRequest(later)} twice.`,
    fix: phrase`Give ${later.query} the options of ${quoteKey(earlier.query)}, so that they share one key. Use \`select\` where a reader needs another shape.`,
  }
  return [violation]
}

function checkKeys(queries: QueryFacts[], { intended, misdirected, keyPairs }: Load): ListViolation[] {
  const firstRuns = queries
    .filter((query) => !intended.has(query) && !misdirected.has(query) && !keyPairs.has(query))
    .flatMap(
      (query) => listRuns(query, 'server')[0] ?? listRuns(query, 'browser').find(({ fetch }) => !fetch.cached) ?? [],
    )
    .sort((a, b) => b.side.localeCompare(a.side, 'en') || a.fetch.order - b.fetch.order)
  return [...groupBy(firstRuns, getRequestsId)].flatMap(([id, runs]) =>
    (id ? runs : []).flatMap((later) => {
      const earlier = runs.find((run) => haveSameOrigins(run, later))!
      return earlier === later ? [] : describeSecondKey(earlier, later)
    }),
  )
}

/** React's `cache`, and the `fetch` of Next.js, answer a repeat from memory. */
function didWorkTwice(earlier: Run, later: Run, { source, locate }: Load): boolean {
  if (earlier.sent?.length || later.sent?.length)
    return [earlier, later].every(({ sent }) => sent?.length) && getRequestsId(earlier) === getRequestsId(later)
  return [earlier, later].every(
    ({ milliseconds, site }) => milliseconds >= LEAST_WORK_MS && !source.mayBeCached(locate(site)),
  )
}

const checkClients: PageCheck = (queries, load) =>
  queries.flatMap((query) => {
    if (!load.sawServerRender || query.server.prefetches.length < 2 || load.reportedFetches.has(query.id)) return []
    const [earlier, ...others] = listRuns(query, 'server').filter(
      ({ fetch }) => fetch.by === 'app' && !load.clients.server.get(fetch.client)?.reused,
    )
    const later = others.find((run) => run.fetch.client !== earlier!.fetch.client && didWorkTwice(earlier!, run, load))
    if (!later) return []
    return {
      query,
      site: later.site,
      related: { label: 'Also fetched at', site: earlier!.site },
      cause: 'two-clients',
      cost: getFetchCost(query.server, later.fetch),
      summary: phrase`The server fetched ${query} twice for one page, on two clients.`,
      fix: "Have both calls use one client for each request, as React's `cache` gives, and a `staleTime`. Or wrap the function that fetches in `cache`.",
    }
  })

export const duplicateFetch = defineRule({
  id: 'duplicate-fetch',
  severity: 'warn',
  checks: { list: checkKeys, page: checkClients },
  checksNavigations: true,
  reportsFetch: true,
  causes: { 'two-clients': { restsOnTime: true } },
})
