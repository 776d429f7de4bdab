// Fetches that no prefetch should, or could, have spared the browser.
import type { Activity, QueryFacts } from './collector.ts'
import { coldFetch, wasPrefetched } from './history.ts'
import type { Load } from '../rule.ts'

function hasSucceeded({ ends }: Activity): boolean {
  return ends.some(({ error, updatedAt }) => error === undefined && updatedAt > 0)
}

function hasOnlyFailed(activity: Activity): boolean {
  const hasFailed = activity.failures.length > 0 || activity.ends.some(({ error }) => error !== undefined)
  return hasFailed && !hasSucceeded(activity)
}

/** It reads the browser's own state, or brings what no server could send. Mocks look the same, so not for tests. */
export function isLocal({ browser }: QueryFacts): boolean {
  return browser.ends.some(({ instant, shape }) => instant || shape?.unsendable)
}

export function isExcused(query: QueryFacts, { isTest, settled }: { isTest: boolean; settled: boolean }): boolean {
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
  const fetch = wasPrefetched(query) ? undefined : coldFetch(query)
  const mayFail = hasOnlyFailed(query.browser) || (!load.settled && query.browser.ends.length === 0)
  return fetch !== undefined && mayFail && load.source.isPrefetchedOnCondition(load.locate(fetch.site))
}

/**
 * A router does not run its loaders again as the page hydrates, so there a prefetch that the app keeps to the browser
 * never shows in the events. Only the source tells of it, and that is read only for a fetch that would be a finding.
 */
export function excuseLeftToBrowser(queries: QueryFacts[], { source, locate }: Pick<Load, 'source' | 'locate'>): void {
  const unasked = queries.filter((query) => query.server.reads.length > 0 && coldFetch(query) && !wasPrefetched(query))
  if (unasked.length === 0) return
  const calls = queries.flatMap(({ server }) => server.prefetches.flatMap(({ site }) => locate(site)))
  const files = [...new Set(calls.map(({ file }) => file))]
  for (const query of unasked) query.excused = source.isLeftToBrowser(locate(coldFetch(query)!.site), files)
}
