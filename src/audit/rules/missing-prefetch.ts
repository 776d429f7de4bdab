import { weighed } from '../advice.ts'
import { costOf } from '../facts/cost.ts'
import { coldFetch, wasPrefetched } from '../facts/history.ts'
import { keyOf, serverRecipe, staleTimeAdvice } from '../phrases.ts'
import type { Rule } from '../rule.ts'
import { steadyKeyAdvice } from './key-mismatch.ts'

const AWAIT_SUSPENSE =
  "Have the server wait for the hook, and dehydrate after the render: `await suspense()` in a component under `<Suspense>`, as Nuxt's pages are, or else `onServerPrefetch(suspense)`."

export const missingPrefetch: Rule = (query, load) => {
  const fetch = coldFetch(query)
  if (!fetch || wasPrefetched(query) || !load.isNeeded(query, fetch)) return undefined
  const found = { site: fetch.site, cost: costOf(query.browser, fetch) }
  const recipe =
    load.library.adapter === 'vue' ? AWAIT_SUSPENSE + staleTimeAdvice(fetch) : serverRecipe(query, fetch, load)
  const fix = weighed('missing-prefetch', query, load, recipe)
  const twin = load.twins.get(query)
  if (twin) {
    return {
      ...found,
      cause: 'key-differs-by-side',
      message: `The server render read ${keyOf(twin)}, and the same hook then fetched ${keyOf(query)} in the browser. No prefetch can match a key that changes.`,
      fix: `${steadyKeyAdvice(query, twin)} Then: ${fix}`,
    }
  }
  if (!query.server.fetches.some(({ by }) => by === 'hook')) {
    const message = `Nothing prefetched ${keyOf(query)}, so the HTML ships without its data and the browser has to fetch it.`
    return { ...found, message, fix }
  }
  return {
    ...found,
    cause: 'fetched-while-rendering',
    message: `Nothing prefetched ${keyOf(query)}. The server fetched it while rendering, too late for the state that it sent, so the browser fetched it a second time.`,
    fix,
  }
}
