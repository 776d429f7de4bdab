import type { Comparison } from '../comparison.ts'
import type { Facts } from './collector.ts'

/** Adds what the visitors' answers showed. The app's own mark goes before it. */
export function addComparison({ queries }: Facts, comparison: Comparison | undefined): void {
  for (const compared of comparison?.queries ?? []) {
    const query = queries.get(compared.query)
    if (query) Object.assign(query, { compared, audience: query.audience ?? compared.audience })
  }
}
