import { deliveries, isRead, reachedBrowser } from '../history.ts'
import { formatBytes, keyOf } from '../phrases.ts'
import type { Rule } from '../rule.ts'

export const unusedPrefetch: Rule = (query, load) => {
  const [prefetch] = query.server.prefetches
  if (!prefetch || !load.settled || load.misdirected.has(query)) return undefined
  if (isRead(query.server) || isRead(query.browser) || !reachedBrowser(query)) return undefined
  const bytes = deliveries(query)[0]?.shape?.bytes
  return {
    site: prefetch.site,
    message: `Nothing read ${keyOf(query)}. The server fetched it and sent ${bytes === undefined ? 'it' : formatBytes(bytes)} to the browser for nothing.`,
    fix: `Remove the prefetch of ${keyOf(query)}. If a later interaction reads it, keep it and add \`meta: { prefetchGuard: 'ignore' }\`.`,
  }
}
