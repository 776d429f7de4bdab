import type { FetchEvent, Site } from '../events.ts'
import type { Ordered, QueryFacts, Side } from '../facts/collector.ts'
import { costOf, endOf } from '../facts/cost.ts'
import { isLoadFetch } from '../facts/history.ts'
import { stretchesOf, type Stretch } from '../facts/stretches.ts'
import { hookPlace } from '../facts/twins.ts'
import { groupBy } from '../group-by.ts'
import { siblingPatterns } from '../keys/siblings.ts'
import { keyOf, plural } from '../phrases.ts'
import type { Load, Verdict } from '../rule.ts'

const LEAST_ROWS = 10
/** A batch that is split in pairs stays below this, and a few requests that went uncounted stay above. */
const LEAST_SHARE_OF_REQUESTS = 0.75

interface Row {
  query: QueryFacts
  fetch: Ordered<FetchEvent>
  site: Site | undefined
}

export interface List extends Verdict {
  rows: [QueryFacts, ...QueryFacts[]]
}

function rowOf(query: QueryFacts, side: Side): Row[] {
  const { fetches, prefetches } = query[side]
  const fetch = fetches.findLast((one) => (isLoadFetch(one) && !one.cached) || (one.by === 'app' && one.duringLoad))
  if (!fetch || !endOf(query[side], fetch)) return []
  const call = fetch.by === 'app' ? prefetches.findLast(({ order }) => order < fetch.order) : fetch
  return [{ query, fetch, site: call?.site }]
}

/** The sets of rows that one line fetched with one function, and whose keys differ in one value. Largest first. */
function siblingsIn(rows: Row[], { locate }: Load): Row[][] {
  const patterns = rows.flatMap((row) => siblingPatterns(row.query.key).map((pattern) => ({ row, pattern })))
  return [...groupBy(patterns, ({ row, pattern }) => `${row.fetch.code} ${pattern}`).values()]
    .filter((members) => members.length >= LEAST_ROWS)
    .flatMap((members) => [...groupBy(members, ({ row }) => hookPlace(row.site, locate))])
    .flatMap(([place, members]) => (place ? [members.map(({ row }) => row)] : []))
    .sort((a, b) => b.length - a.length)
}

/** Every other fetch of the same time is taken to have made a request, so a batch is never mistaken for its neighbours. */
function haveOwnRequests(rows: Row[], side: Side, stretches: Map<FetchEvent, Stretch>): boolean {
  const touched = [...new Set(rows.map(({ fetch }) => stretches.get(fetch)!))]
  const own = new Set(rows.map(({ query }) => query.id))
  const others = touched.flatMap(({ attempts }) => attempts.filter((id) => !own.has(id))).length
  const requests = touched.reduce((total, stretch) => total + stretch.requests, 0)
  const needed = rows.reduce((total, { query, fetch }) => total + costOf(query[side], fetch).requests, 0)
  return requests - others >= needed * LEAST_SHARE_OF_REQUESTS
}

function describe(rows: Row[], side: Side): List {
  const [first] = rows as [Row]
  const ends = rows.map(({ query, fetch }) => endOf(query[side], fetch)!)
  const cost = {
    milliseconds: Math.round(ends.reduce((last, { at }) => Math.max(last, at), 0) - first.fetch.at),
    requests: rows.length,
    bytes: ends.reduce((total, { shape }) => total + (shape?.bytes ?? 0), 0),
  }
  return {
    rows: rows.map(({ query }) => query) as List['rows'],
    site: first.site,
    cost,
    count: rows.length,
    message: `This line fetches ${plural(rows.length, 'query', 'queries')} like ${keyOf(first.query)}, and the ${side} makes a request for each. The page gets slower as the list grows.`,
    fix: `Fetch the rows with one query, or have their query functions share a request through a batching client.${side === 'browser' ? ' Prefetching each row would only move the cost to the server.' : ''}`,
  }
}

/** A list that both sides fetch is told once, where the server does. */
export function queryPerRow(queries: QueryFacts[], load: Load): List[] {
  const lists: List[] = []
  const taken = new Set<QueryFacts>()
  for (const side of ['server', 'browser'] as const) {
    if (!queries.some((query) => query[side].ends.some(({ requests }) => requests))) continue
    const fetched = queries.flatMap((query) => rowOf(query, side)).sort((a, b) => a.fetch.order - b.fetch.order)
    if (fetched.length < LEAST_ROWS) continue
    const stretches = stretchesOf(load.queries.values(), side)
    for (const siblings of siblingsIn(fetched, load)) {
      const rows = siblings.filter(({ query }) => !taken.has(query))
      if (rows.length < LEAST_ROWS || !haveOwnRequests(rows, side, stretches)) continue
      for (const { query } of rows) taken.add(query)
      lists.push(describe(rows, side))
    }
  }
  return lists
}
