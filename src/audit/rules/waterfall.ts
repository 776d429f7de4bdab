import { costOf } from '../facts/cost.ts'
import { coldFetch, readBehind } from '../facts/history.ts'
import { keyOf, serverRecipe } from '../phrases.ts'
import type { Rule } from '../rule.ts'

export const waterfall: Rule = (query, load) => {
  const fetch = coldFetch(query)
  const after = fetch && readBehind(query, fetch)?.after
  // What waits for an ignored or browser-only query cannot be prefetched either.
  if (!after?.length || !after.every((id) => load.reportedFetches.has(id))) return undefined
  const earlier = load.queries.get(after.at(-1)!)!
  return {
    site: fetch!.site,
    related: { label: 'Waits for', site: coldFetch(earlier)?.site },
    cost: costOf(query.browser, fetch),
    message: `The browser could start ${keyOf(query)} only after ${keyOf(earlier)} came back, so the visitor waits for one round trip after another.`,
    fix: `Await ${keyOf(earlier)} on the server first, and prefetch this query from its result. ${serverRecipe(fetch!, load)}`,
  }
}
