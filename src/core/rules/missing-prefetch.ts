import { adviseByCost, getPrefetchPlace } from '../advice.ts'
import { getFetchCost } from '../facts/cost.ts'
import { findColdFetch, findRenderError, wasPrefetched } from '../facts/history.ts'
import { adviseByExample, adviseServerPrefetch, adviseStaleTime, quoteError, quoteKey } from '../phrases.ts'
import { defineRule, type QueryCheck } from '../rule.ts'
import { phrase } from '../wording.ts'
import { adviseStableKey } from './key-mismatch.ts'

const AWAIT_SUSPENSE =
  "Have the server wait for the hook, and dehydrate after the render: `await suspense()` in a component under `<Suspense>`, as Nuxt's pages are, or else `onServerPrefetch(suspense)`."

const checkFetch: QueryCheck = (query, load) => {
  const fetch = findColdFetch(query)
  const error = fetch && findRenderError(query)
  if (!fetch || (wasPrefetched(query) && error === undefined) || !load.isNeeded(query, fetch)) return undefined
  const found = { site: fetch.site, cost: getFetchCost(query.browser, fetch) }
  const advice =
    load.library.adapter === 'vue' && load.hasServer
      ? AWAIT_SUSPENSE + adviseStaleTime(fetch)
      : (adviseByExample(query, fetch, load) ?? adviseServerPrefetch(query, fetch, load))
  const fix = adviseByCost(missingPrefetch.id, query, load, advice)
  const serverQuery = load.keyPairs.get(query)
  if (serverQuery) {
    return {
      ...found,
      cause: 'key-differs-by-side',
      summary: `The server render read ${quoteKey(serverQuery)}, and the same hook then fetched ${quoteKey(query)} in the browser.`,
      detail: 'No prefetch can match a key that changes.',
      fix: [adviseStableKey(query, serverQuery), phrase`Then: ${fix}`],
    }
  }
  const fixAt = getPrefetchPlace(query, load)
  if (error !== undefined) {
    return {
      ...found,
      cause: 'failed-on-server',
      failsRender: query.server.reads.some(({ suspends }) => suspends),
      summary: phrase`Nothing prefetched ${query}, so its hook fetched in the server's render, and that failed with ${quoteError(error, query)}.`,
      detail: 'The browser had to render it instead.',
      fix: [
        fix,
        'The prefetch must work where this did not: a hook on the server has no cookies, relative URLs or Server Actions.',
      ],
      fixAt,
    }
  }
  if (!query.server.fetches.some(({ by }) => by === 'hook')) {
    const summary = phrase`Nothing prefetched ${query}, so ${load.hasServer ? 'the HTML ships without its data and the browser has to fetch it' : 'its hook had to fetch it after the render'}.`
    return { ...found, summary, fix, fixAt }
  }
  return {
    ...found,
    cause: 'fetched-while-rendering',
    summary: phrase`Nothing prefetched ${query}. The server fetched it while rendering, too late for the state that it sent, so the browser fetched it a second time.`,
    fix,
    fixAt,
  }
}

export const missingPrefetch = defineRule({
  id: 'missing-prefetch',
  severity: 'error',
  checks: { pairing: checkFetch },
  priority: 1,
  reportsFetch: true,
  asksForPrefetch: true,
  skipsListRows: true,
  fix: 'add-prefetch',
})
