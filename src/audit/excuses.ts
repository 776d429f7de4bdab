// Fetches that no prefetch should, or could, have spared the browser.
import type { Activity, QueryFacts } from './collector.ts'
import { wasPrefetched } from './history.ts'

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
