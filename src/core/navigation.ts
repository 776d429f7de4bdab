// A navigation has two lists of queries as well. Its loaders stand for the server, and its hooks for the browser.
import { addComparison } from './facts/audience.ts'
import { collect, type EventsBySide, type Facts, type QueryFacts } from './facts/collector.ts'
import type { ProbeEvent } from './events.ts'
import { impliedArrival, impliedPrefetch } from './facts/evidence.ts'
import { createRouteFileList, exemptForVisitor, exemptLocal, exemptPersonal, exemptRacing } from './facts/exemptions.ts'
import { findAwaitedQueries, findColdFetch, isLoadFetch, isRead } from './facts/history.ts'
import {
  addFinding,
  compareFindings,
  startJudgement,
  withhold,
  type Judgement,
  type JudgeOptions,
} from './judgement.ts'
import { KeyIndex } from './keys/key-index.ts'
import { getLibrary, type Load } from './facts/load.ts'
import { pairByNearness } from './facts/mismatches.ts'
import { judgeLists } from './lists.ts'
import { joinRows, type Row } from './rows.ts'
import { RULES } from './registry.ts'
import { isIgnored } from './settings.ts'
import { NO_SOURCE } from './source-answers.ts'

const NAVIGATION_RULES = RULES.filter(({ checks }) => checks.navigation)
/** A server's loader answers before the navigation's first event, and its clock is not quite the browser's. */
const SLACK_MS = 2000

/** Older data comes from storage or from a router's own cache. */
function isFromLoader(event: ProbeEvent): boolean {
  if (event.type === 'arrive') return event.streamed || event.age <= event.at + SLACK_MS
  return event.type === 'fetch' && event.by === 'stream'
}

function splitNavigation(events: readonly ProbeEvent[]): EventsBySide {
  const [server, browser]: [ProbeEvent[], ProbeEvent[]] = [[], []]
  const loading = new Set<string>()
  for (const event of events) {
    if (event.type === 'fetch' && event.by === 'app') loading.add(event.query)
    const isLoaderWork = 'query' in event && loading.has(event.query) && ['fetch', 'fail', 'end'].includes(event.type)
    ;(isLoaderWork || event.type === 'prefetch' ? server : browser).push(event)
    if ('query' in event && isFromLoader(event)) server.push(impliedPrefetch(event))
    if (event.type === 'end' && loading.delete(event.query) && event.error === undefined && !event.cancelled)
      browser.push(impliedArrival(event))
  }
  return { server, browser }
}

/** A pending view can show before the route does. The route's first render is then the first to read a loader's query. */
function findRouteCommit(queries: QueryFacts[]): number | undefined {
  const reads = queries.flatMap(({ server, browser }) =>
    server.prefetches.length > 0
      ? browser.reads.filter(({ mounted, commits }) => !mounted && commits !== undefined)
      : [],
  )
  return reads.sort((a, b) => a.order - b.order)[0]?.commits
}

function createIsNeeded(facts: Facts, reported: Set<string>): Load['isNeeded'] {
  const queries = [...facts.queries.values()]
  const routeCommit = findRouteCommit(queries)
  const isFirst = ({ commits }: { commits?: number }): boolean =>
    commits !== undefined && (commits === 0 || commits === routeCommit)
  // React tries the siblings of a suspended component only after it has shown the fallback.
  const suspendedUntil = queries
    .filter(({ browser }) => browser.reads.some((read) => isFirst(read) && read.suspends && read.data === 'none'))
    .reduce((order, { browser }) => Math.max(order, browser.ends[0]?.order ?? Infinity), 0)
  return (query, fetch) => {
    const read = query.browser.reads.find(({ enabled, order }) => enabled && order < fetch.order)
    if (read?.commits === undefined) return false
    const causes = findAwaitedQueries(query, facts)
    if (causes.length > 0) return causes.every(({ id }) => reported.has(id))
    return isFirst(read) || (read.suspends && read.order < suspendedUntil)
  }
}

function describeNavigation(
  events: readonly ProbeEvent[],
  { source = NO_SOURCE, ...options }: JudgeOptions,
  isTest: boolean,
): Load {
  const facts = collect(splitNavigation(events))
  const queries = [...facts.queries.values()]
  addComparison(facts, options.comparison)
  for (const query of queries) query.exemption = exemptPersonal(query, options)
  const unasked = queries.filter((query) => findColdFetch(query) && query.server.prefetches.length === 0)
  const lastFetchAt = unasked.reduce((at, query) => Math.max(at, findColdFetch(query)!.at), 0)
  // What is asked for later, as on a hover over the new page, was not meant for this render.
  const unread = queries.filter(
    (query) =>
      query.server.prefetches.some(({ at }) => at <= lastFetchAt) &&
      !isRead(query.browser) &&
      !NAVIGATION_RULES.some(({ id }) => isIgnored(query, id, options.settings)),
  )
  const intended = pairByNearness(unasked, new KeyIndex(unread), () => true)
  const reportedFetches = new Set<string>()
  return {
    ...facts,
    ...options,
    source,
    library: getLibrary(facts),
    isNeeded: createIsNeeded(facts, reportedFetches),
    isTest,
    isNavigation: true,
    hasServer: options.hasServer ?? false,
    sawServerRender: false,
    hydrates: false,
    sendsState: true,
    keyPairs: new Map(),
    intended,
    misdirected: new Set(intended.values()),
    reportedFetches,
  }
}

/** Data that only effects take, and that no other query waits for, is fetched for later. A loader would only be slowed by it. */
function exemptForEffects(query: QueryFacts, load: Load, awaited: Set<QueryFacts>): string | undefined {
  const fetch = awaited.has(query) ? undefined : findColdFetch(query)
  return fetch && load.source.isOnlyForEffects(load.locate(fetch.site)) ? 'Only effects take its data.' : undefined
}

function addExemptions(load: Load): void {
  const queries = [...load.queries.values()]
  const awaited = new Set(queries.flatMap((query) => findAwaitedQueries(query, load)))
  const listFiles = createRouteFileList(load)
  for (const query of queries) {
    query.exemption ??= exemptRacing(query, load)
    if (load.isTest) continue
    query.exemption ??=
      exemptLocal(query) ?? exemptForEffects(query, load, awaited) ?? exemptForVisitor(query, load, listFiles)
  }
}

/** `isTest` keeps queries that answer at once, as mocks do, and leaves out what they cost. */
export function judgeNavigation(
  events: readonly ProbeEvent[],
  options: JudgeOptions,
  { isTest = false } = {},
): Judgement {
  const load = describeNavigation(events, options, isTest)
  const judgement = startJudgement(load, options)
  addExemptions(load)
  const { closed } = judgeLists(
    judgement,
    RULES.filter(({ checksNavigations }) => checksNavigations),
  )
  const fetched = [...load.queries.values()].flatMap((query) => {
    const fetch = query.exemption ? undefined : query.browser.fetches.find(isLoadFetch)
    return fetch ? [{ query, fetch }] : []
  })
  // In the order of their fetches, so that a chain's first link is judged first.
  fetched.sort((a, b) => a.fetch.order - b.fetch.order)
  for (const rule of NAVIGATION_RULES) {
    const rows: Row[] = []
    for (const { query, fetch } of fetched) {
      const violation = !closed.has(query) && load.isNeeded(query, fetch) && rule.checks.navigation!(query, fetch, load)
      if (violation) closed.add(query)
      if (!violation || withhold(judgement, rule.id, violation, query)) continue
      rows.push({ query, violation, startedAt: fetch.at })
      load.reportedFetches.add(query.id)
    }
    for (const { query, violation } of joinRows(rows, load.locate)) addFinding(judgement, rule, violation, query)
  }
  judgement.findings.sort(compareFindings)
  return judgement
}

/** Whether a loader asked for anything. In an app where none ever does, no fetch is a mistake. */
export function showsPrefetching({ load }: Judgement): boolean {
  return [...load.queries.values()].some(({ server }) => server.prefetches.length > 0)
}
