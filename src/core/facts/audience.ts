import type { Comparison } from '../comparison.ts'
import type { Facts, QueryFacts } from './collector.ts'
import { reachedBrowser } from './history.ts'

/** Adds what the visitors' answers showed. The app's own mark goes before it. */
export function addComparison({ queries }: Facts, comparison: Comparison | undefined): void {
  for (const compared of comparison?.queries ?? []) {
    const query = queries.get(compared.query)
    if (query) Object.assign(query, { compared, audience: query.audience ?? compared.audience })
  }
}

/** Whether sparing the browser this fetch would show a visitor an answer that is not theirs. */
export function belongsInBrowser(query: QueryFacts, comparison: Comparison | undefined): boolean {
  if (query.marked || query.compared?.needsRefetch) return true
  return query.audience === 'personal' && comparison?.caching === 'shared' && !reachedBrowser(query)
}
