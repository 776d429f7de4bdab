import type { FetchEvent, Site } from '../events.ts'
import type { Ordered, QueryFacts, Side } from '../facts/collector.ts'
import { getFetchCost, findFetchEnd } from '../facts/cost.ts'
import { isLoadFetch } from '../facts/history.ts'
import { findBusyIntervals, type BusyInterval } from '../facts/busy-intervals.ts'
import { getHookId } from '../facts/key-pairs.ts'
import { groupBy } from '../group-by.ts'
import { listSiblingPatterns } from '../keys/siblings.ts'
import { plural, quoteKey } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type ListViolation } from '../rule.ts'

const LEAST_ROWS = 10
/** A batch that is split in pairs stays below this, and a few requests that went uncounted stay above. */
const LEAST_SHARE_OF_REQUESTS = 0.75

interface Row {
  query: QueryFacts
  fetch: Ordered<FetchEvent>
  site: Site | undefined
}

function toRows(query: QueryFacts, side: Side): Row[] {
  const { fetches, prefetches } = query[side]
  const fetch = fetches.findLast((one) => (isLoadFetch(one) && !one.cached) || (one.by === 'app' && one.duringLoad))
  if (!fetch || !findFetchEnd(query[side], fetch)) return []
  const call = fetch.by === 'app' ? prefetches.findLast(({ order }) => order < fetch.order) : fetch
  return [{ query, fetch, site: call?.site }]
}

/** The sets of rows that one line fetched with one function, and whose keys differ in one value. Largest first. */
function groupSiblings(rows: Row[], { locate }: Load): Row[][] {
  const patterns = rows.flatMap((row) => listSiblingPatterns(row.query.key).map((pattern) => ({ row, pattern })))
  return [...groupBy(patterns, ({ row, pattern }) => `${row.fetch.code} ${pattern}`).values()]
    .filter((members) => members.length >= LEAST_ROWS)
    .flatMap((members) => [...groupBy(members, ({ row }) => getHookId(row.site, locate))])
    .flatMap(([place, members]) => (place ? [members.map(({ row }) => row)] : []))
    .sort((a, b) => b.length - a.length)
}

/** Every other fetch of the same time is taken to have made a request, so a batch is never mistaken for its neighbours. */
function haveOwnRequests(rows: Row[], side: Side, intervals: Map<FetchEvent, BusyInterval>): boolean {
  const touched = [...new Set(rows.map(({ fetch }) => intervals.get(fetch)!))]
  const own = new Set(rows.map(({ query }) => query.id))
  const others = touched.flatMap(({ attempts }) => attempts.filter((id) => !own.has(id))).length
  const requests = touched.reduce((total, interval) => total + interval.requests, 0)
  const needed = rows.reduce((total, { query, fetch }) => total + getFetchCost(query[side], fetch).requests, 0)
  return requests - others >= needed * LEAST_SHARE_OF_REQUESTS
}

function describeList(rows: Row[], side: Side): ListViolation {
  const [first] = rows as [Row]
  const ends = rows.map(({ query, fetch }) => findFetchEnd(query[side], fetch)!)
  const cost = {
    milliseconds: Math.round(ends.reduce((last, { at }) => Math.max(last, at), 0) - first.fetch.at),
    requests: rows.length,
    bytes: ends.reduce((total, { shape }) => total + (shape?.bytes ?? 0), 0),
  }
  return {
    rows: rows.map(({ query }) => query) as ListViolation['rows'],
    site: first.site,
    cost,
    count: rows.length,
    summary: `This line fetches ${plural(rows.length, 'query', 'queries')} like ${quoteKey(first.query)}, and the ${side} makes a request for each.`,
    detail: 'The page gets slower as the list grows.',
    fix: `Fetch the rows with one query, or have their query functions share a request through a batching client.${side === 'browser' ? ' Prefetching each row would only move the cost to the server.' : ''}`,
  }
}

/** A list that both sides fetch is told once, where the server does. */
function checkLists(queries: QueryFacts[], load: Load): ListViolation[] {
  const lists: ListViolation[] = []
  const taken = new Set<QueryFacts>()
  for (const side of ['server', 'browser'] as const) {
    if (!queries.some((query) => query[side].ends.some(({ requests }) => requests))) continue
    const fetched = queries.flatMap((query) => toRows(query, side)).sort((a, b) => a.fetch.order - b.fetch.order)
    if (fetched.length < LEAST_ROWS) continue
    const intervals = findBusyIntervals(load.queries.values(), side)
    for (const siblings of groupSiblings(fetched, load)) {
      const rows = siblings.filter(({ query }) => !taken.has(query))
      if (rows.length < LEAST_ROWS || !haveOwnRequests(rows, side, intervals)) continue
      for (const { query } of rows) taken.add(query)
      lists.push(describeList(rows, side))
    }
  }
  return lists
}

export const queryPerRow = defineRule({
  id: 'query-per-row',
  severity: 'warn',
  checks: { list: checkLists },
})
