// Loading the routes of the framework's table, at URLs that it spells out or that other pages link to.
import { getStaticPath, isDynamic, trimPath, type Route } from '../../core/routes.ts'
import { isLetIn, listVisits, type RouteResult } from '../targets.ts'
import { listNamedUrls } from './crawl.ts'
import { listRefusals } from './failures.ts'
import { listOnwardUrls, Queue } from './queue.ts'
import type { Schedule } from './schedule.ts'

const URLS_PER_ROUTE = 2
/** Some links are dead, so a route that has shown no content gets further tries. */
const MOST_TRIES = 4
const MOST_CANDIDATES = 200
const SIGN_IN = /(log|sign)[-_]?in|auth/i

/** What is known of one route. */
export interface RouteRecord {
  route: Route
  isWanted: boolean
  /** URLs that have not been queued, by their paths. */
  candidates: Map<string, URL>
  queued: URL[]
  results: RouteResult[]
  /** It sends everyone to this route below itself, and counts with that. */
  forwardsTo?: RouteRecord
}

export const showsContent = (result: RouteResult): boolean =>
  listVisits(result).some((visit) => visit.visitor.isReported && isLetIn(visit))

const split = (path: string): string[] => path.split('/').filter(Boolean)

/** Segments count more where their kinds of characters differ too, as an id does from a slug. */
function measureDifference(one: URL, other: URL): number {
  const toShape = (text = ''): string =>
    text
      .replace(/[a-z]+/gi, 'a')
      .replace(/\d+/g, '0')
      .replace(/(.{1,2})\1+/g, '$1')
  const [a, b] = [one, other].map(({ pathname, search }) => [search, ...split(pathname)]) as [string[], string[]]
  return (a.length > b.length ? a : b).reduce(
    (total, _, index) => total + Number(a[index] !== b[index]) + Number(toShape(a[index]) !== toShape(b[index])),
    0,
  )
}

function takeCandidate({ candidates, queued: [first] }: RouteRecord): URL | undefined {
  const urls = [...candidates.values()]
  const url = first ? urls.toSorted((a, b) => measureDifference(b, first) - measureDifference(a, first))[0] : urls[0]
  if (url) candidates.delete(trimPath(url.pathname))
  return url
}

function countMissingUrls({ route, queued, results }: RouteRecord): number {
  const shown = results.filter(showsContent).length
  const wanted = isDynamic(route) ? URLS_PER_ROUTE : 1
  return shown === 0 && queued.length >= wanted && isDynamic(route)
    ? Math.min(1, MOST_TRIES - queued.length)
    : wanted - queued.length
}

function countSharedSegments(one: Route, other: Route): number {
  const [a, b] = [split(one.pattern), split(other.pattern)]
  const shared = a.findIndex((segment, index) => segment !== b[index])
  // Of two that share as much, the shallower is the likelier list.
  return (shared < 0 ? a.length : shared) - a.length / 100
}

export interface LoadedTable {
  records: RouteRecord[]
  /** Those of named URLs that no route matches come too. */
  results: RouteResult[]
}

export async function loadAllRoutes(
  schedule: Schedule,
  wanted: ReadonlySet<string>,
  isPartial: boolean,
): Promise<LoadedTable> {
  const { session } = schedule
  const { table, base, exclusions, findRoute } = session
  const records = new Map(
    table!.routes.map((route): [Route, RouteRecord] => [
      route,
      { route, isWanted: wanted.has(route.pattern), candidates: new Map(), queued: [], results: [] },
    ]),
  )
  const findRecord = (url: URL): RouteRecord | undefined => records.get(findRoute(url.pathname)!)
  const queue = new Queue(schedule)

  function enqueue(record: RouteRecord, url: URL, named = false): void {
    if (queue.add({ url, named, onlyFor: record.isWanted ? undefined : 'links' })) record.queued.push(url)
  }
  function offer(url: URL): void {
    const record = findRecord(url)
    const path = trimPath(url.pathname)
    if (!record || record.candidates.size >= MOST_CANDIDATES || record.candidates.has(path)) return
    if (!record.queued.some(({ pathname }) => trimPath(pathname) === path)) record.candidates.set(path, url)
  }
  function onResult(result: RouteResult): void {
    const { url, onlyFor } = result.target
    for (const onward of listOnwardUrls(result, session)) offer(onward)
    const record = findRecord(url)
    if (!record || onlyFor) return
    record.results.push(result)
    const next = listRefusals(result)
      .map(({ reply }) => reply.url)
      .find(
        ({ origin, pathname }) =>
          origin === url.origin &&
          pathname.startsWith(url.pathname.replace(/\/?$/, '/')) &&
          !SIGN_IN.test(pathname.slice(url.pathname.length)),
      )
    const below = next && findRecord(next)
    if (below && below !== record) record.forwardsTo = Object.assign(below, { isWanted: true })
  }

  for (const url of listNamedUrls(session)) {
    const record = findRecord(url)
    if (record?.isWanted) enqueue(record, url, true)
    else if (record) offer(url)
    else if (!isPartial) queue.add({ url, named: true })
  }
  for (const { route } of records.values()) {
    const path = getStaticPath(route)
    if (path !== undefined) offer(new URL(table!.base + path, base))
  }

  const open = (): RouteRecord[] => [...records.values()].filter(({ route }) => !exclusions.forRoute(route))
  while (!session.signal.aborted) {
    await queue.drain(onResult)
    for (const record of open().filter(({ isWanted }) => isWanted)) {
      for (let missing = countMissingUrls(record); missing > 0 && record.candidates.size > 0; missing -= 1)
        enqueue(record, takeCandidate(record)!)
    }
    if (queue.size > 0) continue
    // Other routes are loaded, the nearest first, only while a wanted one has no URL.
    const unreached = open().find(({ isWanted, queued }) => isWanted && queued.length === 0)
    const [nearest] = open()
      .filter(
        ({ isWanted, queued, candidates }) => unreached && !isWanted && queued.length === 0 && candidates.size > 0,
      )
      .sort((a, b) => countSharedSegments(b.route, unreached!.route) - countSharedSegments(a.route, unreached!.route))
    if (!nearest) break
    enqueue(nearest, takeCandidate(nearest)!)
  }
  return { records: [...records.values()], results: queue.results }
}
