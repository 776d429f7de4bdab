// Fetches that no prefetch should, or could, have spared the browser.
import type { QueryFacts } from './collector.ts'
import { findColdFetch, hasOnlyFailed, wasPrefetched } from './history.ts'
import type { Load } from './load.ts'

/** It reads the browser's own state, or brings what no server could send. Mocks look the same, so not for tests. */
export function isLocal({ browser }: QueryFacts): boolean {
  return browser.ends.some(({ instant, shape }) => instant || shape?.unsendable)
}

export function isExempt(query: QueryFacts, { isTest, settled }: { isTest: boolean; settled: boolean }): boolean {
  const { server, browser } = query
  if (hasOnlyFailed(server)) {
    // On a page that is still loading, the browser's own attempt has yet to tell.
    if (hasOnlyFailed(browser) || (!isTest && !settled && browser.ends.length === 0)) return true
  }
  if (isTest) return false
  return isLocal(query) || (browser.prefetches.length > 0 && !wasPrefetched(query))
}

/**
 * The loader skipped its prefetch for this visitor, and the browser's failure shows why, as with a 401 for a guest.
 * On a page that is still loading, that attempt has yet to tell.
 */
export function isNotForThisVisitor(query: QueryFacts, load: Pick<Load, 'source' | 'locate' | 'settled'>): boolean {
  const fetch = wasPrefetched(query) ? undefined : findColdFetch(query)
  const mayFail = hasOnlyFailed(query.browser) || (!load.settled && query.browser.ends.length === 0)
  return fetch !== undefined && mayFail && load.source.isPrefetchedOnCondition(load.locate(fetch.site))
}

/** The server waited for the prefetch as long as its author allows, and then went on without it. */
export function hasMissedDeadline(query: QueryFacts, load: Pick<Load, 'clients' | 'source' | 'locate'>): boolean {
  const { prefetches, ends, reads } = query.server
  const [prefetch] = prefetches
  if (!prefetch) return false
  const dehydrations = load.clients.server.get(prefetch.client)?.dehydrations ?? []
  const wentOn = [...dehydrations, ...reads].filter(({ order }) => order > prefetch.order)
  const endedAt = ends.find(({ cancelled }) => !cancelled)?.order ?? Infinity
  if (!wentOn.some(({ order }) => order < endedAt)) return false
  return prefetches.some(({ site }) => load.source.getWait(load.locate(site)) === 'raced')
}

/**
 * A router does not run its loaders again as the page hydrates, so there a prefetch that the app keeps to the browser
 * never shows in the events. Only the source tells of it, and that is read only for a fetch that would be a finding.
 */
export function exemptBrowserPrefetches(
  queries: QueryFacts[],
  { source, locate }: Pick<Load, 'source' | 'locate'>,
): void {
  const unasked = queries.filter(
    (query) => query.server.reads.length > 0 && findColdFetch(query) && !wasPrefetched(query),
  )
  if (unasked.length === 0) return
  const calls = queries.flatMap(({ server }) => server.prefetches.flatMap(({ site }) => locate(site)))
  const files = [...new Set(calls.map(({ file }) => file))]
  for (const query of unasked) query.exempt = source.isLeftToBrowser(locate(findColdFetch(query)!.site), files)
}
