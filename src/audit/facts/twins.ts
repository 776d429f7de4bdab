import type { QueryFacts } from './collector.ts'
import type { Site } from '../events.ts'
import { coldFetch, isRead, readBehind } from './history.ts'
import type { Locate } from '../places/locations.ts'

/** Names a hook call by its line and its caller's, since one custom hook may serve many components. */
export function hookPlace(site: Site | undefined, locate: Locate): string {
  return locate(site)
    .slice(0, 2)
    .map(({ file, line }) => `${file}:${line}`)
    .join()
}

/**
 * Finds the hooks that build one key on the server and another in their first browser render, as with a clock.
 * Maps the query that the browser had to fetch to the one that the server read.
 */
export function findTwins(queries: QueryFacts[], locate: Locate): Map<QueryFacts, QueryFacts> {
  const twins = new Map<QueryFacts, QueryFacts>()
  const fetched = queries.filter((query) => {
    const fetch = query.server.reads.length + query.server.prefetches.length === 0 && coldFetch(query)
    return fetch && !readBehind(query, fetch)?.mounted
  })
  if (fetched.length === 0) return twins

  const byPlace = new Map<string, QueryFacts[]>()
  for (const query of queries.filter(({ browser }) => !isRead(browser)).toReversed()) {
    // A hook that is switched off on the server, and has no data there, is meant for the browser alone.
    const reads = query.server.reads.filter(({ enabled, data }) => enabled || data !== 'none')
    for (const place of new Set(reads.map(({ site }) => hookPlace(site, locate)))) {
      if (!byPlace.has(place)) byPlace.set(place, [])
      if (place) byPlace.get(place)!.push(query)
    }
  }
  if (byPlace.size === 0) return twins

  const taken = new Set<QueryFacts>()
  for (const query of fetched) {
    const waiting = byPlace.get(hookPlace(coldFetch(query)!.site, locate)) ?? []
    let twin = waiting.pop()
    while (twin && taken.has(twin)) twin = waiting.pop()
    if (!twin) continue
    taken.add(twin)
    twins.set(query, twin)
  }
  return twins
}
