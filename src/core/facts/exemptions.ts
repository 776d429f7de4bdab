// Fetches that no prefetch should, or could, have spared the browser. Each function gives the reason, if it applies.
import type { QueryFacts } from './collector.ts'
import {
  findColdFetch,
  findPlainRead,
  findSentErrorRetry,
  findStrayPrefetch,
  hasUnsentError,
  hasOnlyFailed,
  isLoadFetch,
  reachedBrowser,
  wasPrefetched,
} from './history.ts'
import type { Load } from './load.ts'

type Reason = string | undefined
type Context = Pick<Load, 'queries' | 'clients' | 'source' | 'locate' | 'settled' | 'comparison' | 'routeFiles'>

/** Sparing the browser this fetch would show a visitor an answer that is not theirs. */
export function exemptPersonal(query: QueryFacts, { comparison }: Pick<Load, 'comparison'>): Reason {
  const isShared = query.audience === 'personal' && comparison?.caching === 'shared' && !reachedBrowser(query)
  return query.marked || query.compared?.needsRefetch || isShared ? 'Its answer is personal.' : undefined
}

/** Mocks look the same, so it is not for tests. */
export function exemptLocal({ browser }: QueryFacts): Reason {
  if (browser.ends.some(({ instant }) => instant)) return 'It made no request.'
  return browser.ends.some(({ shape }) => shape?.unsendable) ? 'No server could send its data.' : undefined
}

export function exemptFailed(query: QueryFacts, mayYetFail: boolean): Reason {
  const { server, browser } = query
  if (hasUnsentError(query) && hasOnlyFailed(browser)) return undefined
  const fails = hasOnlyFailed(browser) || (mayYetFail && browser.ends.length === 0)
  return hasOnlyFailed(server) && fails ? 'It fails on the server and in the browser alike.' : undefined
}

const LEFT_TO_BROWSER = 'The app prefetches it in the browser alone.'

export function exemptPrefetchedInBrowser(query: QueryFacts, load: Context): Reason {
  if (findStrayPrefetch(query, query.browser.prefetches, load)) return undefined
  return query.browser.prefetches.length > 0 && !wasPrefetched(query) ? LEFT_TO_BROWSER : undefined
}

/** The server waited for the prefetch as long as its author allows, and then went on without it. */
export function hasMissedDeadline(query: QueryFacts, load: Context): boolean {
  const { prefetches, ends, reads } = query.server
  const [prefetch] = prefetches
  if (!prefetch) return false
  const dehydrations = load.clients.server.get(prefetch.client)?.dehydrations ?? []
  const endedAt = ends.find(({ cancelled }) => !cancelled)?.order ?? Infinity
  const wentOn = [...dehydrations, ...reads].some(({ order }) => order > prefetch.order && order < endedAt)
  return wentOn && prefetches.some(({ site }) => load.source.getWait(load.locate(site)) === 'raced')
}

/** The server failed or ran out of time, and the app means the browser to take over. */
export function exemptHandedOver(query: QueryFacts, load: Context): Reason {
  if (findSentErrorRetry(query, load)) return 'The server sent its error, and the hook tried again.'
  return hasMissedDeadline(query, load) ? "Its prefetch missed the app's own deadline." : undefined
}

/**
 * A hook that comes while its loader's fetch is open shares that fetch. So in a navigation it surely fetches again only
 * if it has to wait for the loader, which a layout above does not. A suspending hook keeps data fresh for a second.
 */
export function exemptRacing({ key, server, browser }: QueryFacts, load: Context): Reason {
  const [prefetch] = server.fetches.length > 0 ? server.prefetches : []
  if (!prefetch || !browser.fetches.find(isLoadFetch)?.cached) return undefined
  const { source, routeFiles = [] } = load
  const call = load.locate(prefetch.site)
  const isRoutesOwn = call.some(({ file }) => file === routeFiles[0])
  const races =
    !findPlainRead(browser) ||
    source.getWait(call) === 'dropped' ||
    (isRoutesOwn && source.findReachableReader(call, routeFiles.slice(1), String(key[0])))
  return races ? "It refreshed its loader's data, which depends on timing." : undefined
}

/** Returns a function that lists the route's files, and those that made its prefetches. Reading stacks is slow. */
export function createRouteFileList({ queries, locate, routeFiles = [] }: Context): () => string[] {
  let files: string[] | undefined
  const listCallers = (): string[] =>
    [...queries.values()]
      .flatMap(({ server }) => server.prefetches.flatMap(({ site }) => locate(site)))
      .map(({ file }) => file)
  return () => (files ??= [...new Set([...routeFiles, ...listCallers()])])
}

/** The browser's failure shows why the loader skipped it, as with a 401 for a guest. */
export function exemptForVisitor(query: QueryFacts, load: Context, listFiles: () => string[]): Reason {
  const fetch = wasPrefetched(query) ? undefined : findColdFetch(query)
  const mayFail = hasOnlyFailed(query.browser) || (!load.settled && query.browser.ends.length === 0)
  return fetch && mayFail && load.source.isPrefetchedOnCondition(load.locate(fetch.site), listFiles())
    ? 'The route prefetches it on a condition, and it failed for this visitor.'
    : undefined
}

/** A router does not run its loaders again as the page hydrates, so only the source tells of such a prefetch. */
export function exemptLeftToBrowser(query: QueryFacts, load: Context, listFiles: () => string[]): Reason {
  if (query.browser.prefetches.length > 0) return undefined
  const fetch = query.server.reads.length > 0 && !wasPrefetched(query) && findColdFetch(query)
  return fetch && load.source.isLeftToBrowser(load.locate(fetch.site), listFiles()) ? LEFT_TO_BROWSER : undefined
}
