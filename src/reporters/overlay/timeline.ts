import type { Activity, QueryFacts } from '../../core/facts/collector.ts'
import { findFetchEnd, getFetchCost } from '../../core/facts/cost.ts'
import {
  findColdFetch,
  getDeliveries,
  hasOnlyFailed,
  isRead,
  reachedBrowser,
  wasPrefetched,
} from '../../core/facts/history.ts'
import type { Judgement } from '../../core/judge.ts'
import { formatKey } from '../../core/keys/format.ts'
import { formatBytes, plural } from '../../core/phrases.ts'
import type { Fate, Span, Timeline } from '../../core/protocol/view.ts'

const MOST_ROWS = 300

function getQueryStatus(query: QueryFacts, { load, ignored }: Judgement): Fate {
  const fetch = findColdFetch(query)
  if (ignored.has(query)) return 'ignored'
  if (fetch && wasPrefetched(query)) return 'lost'
  if (fetch && (load.reportedFetches.has(query.id) || load.isNeeded(query, fetch))) return 'missing'
  if (hasOnlyFailed(query.server)) return 'failed'
  if (!reachedBrowser(query)) return query.browser.fetches.length > 0 ? 'browser only' : 'server only'
  return isRead(query.browser) || (isRead(query.server) && !load.misdirected.has(query)) ? 'used' : 'unused'
}

function toSpan(times: number[], offset = 0): Span | undefined {
  if (times.length === 0) return undefined
  const start = times.reduce((a, b) => Math.min(a, b))
  const end = times.reduce((a, b) => Math.max(a, b))
  return { start: start + offset, end: end + offset }
}

function listRequests({ fetches }: Activity): Activity['fetches'] {
  return fetches.filter(({ by }) => by === 'hook' || by === 'app')
}

function getFetchSpan(activity: Activity, offset = 0): Span | undefined {
  const [fetch] = listRequests(activity)
  const end = fetch && (findFetchEnd(activity, fetch) ?? activity.ends.find(({ order }) => order > fetch.order))
  return fetch && toSpan([fetch.at, (end ?? fetch).at], offset)
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0)
}

function countTries(activity: Activity): number {
  return getFetchCost(activity, listRequests(activity)[0]).requests
}

function describeTries({ server, browser }: QueryFacts, isNavigation: boolean | undefined): string | undefined {
  const sides = [
    { tries: countTries(server), where: isNavigation ? 'by the loader' : 'on the server' },
    { tries: countTries(browser), where: isNavigation ? 'by the hook' : 'in the browser' },
  ].filter(({ tries }) => tries > 0)
  if (sides.every(({ tries }) => tries === 1)) return undefined
  return sides.map(({ tries, where }) => `${plural(tries, 'try', 'tries')} ${where}`).join(', ')
}

/** Lays both sides on the browser's clock. The server's starts when the browser sent the request. */
export function buildTimeline(judgement: Judgement, requestStart: number): Timeline {
  const queries = [...judgement.load.queries.values()]
  const rows = queries
    .filter((query) => query.server.fetches.length + query.browser.fetches.length > 0 || reachedBrowser(query))
    .map((query) => ({
      query,
      fate: getQueryStatus(query, judgement),
      sent: getDeliveries(query)[0]?.shape?.bytes,
      server: getFetchSpan(query.server, requestStart),
      browser: getFetchSpan(query.browser),
    }))
  const mounts = [...judgement.load.clients.browser.values()].flatMap(({ at, mount }) => (mount ? [at, mount.at] : []))
  const render = toSpan(
    queries.flatMap(({ server }) => server.reads.map(({ at }) => at)),
    requestStart,
  )
  const hydration = toSpan(mounts)
  const getLastEnd = (spans: (Span | undefined)[]): number =>
    spans.reduce((last, span) => Math.max(last, span?.end ?? 0), 0)
  const getStart = (row: (typeof rows)[number]): number => (row.server ?? row.browser)?.start ?? 0
  // When not all rows fit, the faulty ones are those worth keeping.
  const shown = rows.toSorted((a, b) => Number(a.fate === 'used') - Number(b.fate === 'used')).slice(0, MOST_ROWS)

  return {
    duration: getLastEnd([render, hydration, ...rows.flatMap(({ server, browser }) => [server, browser])]),
    render,
    hydration,
    rows: shown
      .sort((a, b) => getStart(a) - getStart(b))
      .map(({ query, fate, sent, server, browser }) => {
        const bytes = sent ?? query.browser.ends[0]?.shape?.bytes
        return {
          key: formatKey(query.key),
          fate,
          size: bytes === undefined ? undefined : formatBytes(bytes),
          server,
          browser,
          tries: describeTries(query, judgement.load.isNavigation),
        }
      }),
    rowsLeftOut: rows.length - shown.length,
    costs: {
      requests: sum(queries.map(({ browser }) => listRequests(browser).length + browser.failures.length)),
      lastResponseAt: getLastEnd(rows.map(({ browser }) => browser)),
      sent: formatBytes(sum(rows.map(({ sent }) => sent ?? 0))),
      neverRead: formatBytes(sum(rows.map(({ sent, fate }) => (fate === 'unused' ? (sent ?? 0) : 0)))),
    },
  }
}
