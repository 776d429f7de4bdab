import { deliveries, serverOrigin } from '../history.ts'
import { formatBytes, keyOf } from '../phrases.ts'
import type { Rule } from '../rule.ts'

export const oversizedPrefetch: Rule = (query, load) => {
  const origin = serverOrigin(query)
  const limit = load.settings.maxPrefetchBytes
  const { bytes = 0, heaviest = [] } = deliveries(query)[0]?.shape ?? {}
  if (!origin || bytes <= limit) return undefined
  const fields = heaviest.map(([path, size]) => `\`${path}\` (${formatBytes(size)})`).join(', ')
  return {
    site: origin.site,
    message: `${keyOf(query)} adds ${formatBytes(bytes)} of JSON to the page, past the limit of ${formatBytes(limit)}, and hydration waits for all of it.${fields && ` The heaviest fields: ${fields}.`}`,
    fix: `Return only what the page shows from the query function of ${keyOf(query)}, or page through it. \`select\` does not help, because it runs after the data is sent.`,
  }
}
