import { coldFetch, wasPrefetched } from '../history.ts'
import { keyOf, prefetchRecipe } from '../phrases.ts'
import type { Rule } from '../rule.ts'

export const missingPrefetch: Rule = (query, load) => {
  const fetch = coldFetch(query)
  if (!fetch || wasPrefetched(query) || !load.isNeeded(query, fetch)) return undefined
  const fix = prefetchRecipe(query, fetch, load)
  if (!query.server.fetches.some(({ by }) => by === 'hook')) {
    const message = `Nothing prefetched ${keyOf(query)}, so the HTML ships without its data and the browser has to fetch it.`
    return { site: fetch.site, message, fix }
  }
  return {
    site: fetch.site,
    cause: 'fetched-while-rendering',
    message: `Nothing prefetched ${keyOf(query)}. The server fetched it while rendering, too late for the state that it sent, so the browser fetched it a second time.`,
    fix:
      load.library.adapter === 'vue'
        ? `Pass the hook's \`suspense\` to \`onServerPrefetch\`, and dehydrate after the render. Or: ${fix}`
        : fix,
  }
}
