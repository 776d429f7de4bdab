import type { QueryFacts } from './collector.ts'
import type { Site } from '../events.ts'
import { findColdFetch, isRead, findReadBeforeFetch } from './history.ts'
import type { Locate } from '../places/locations.ts'

/** Names a hook call by its line and its caller's, since one custom hook may serve many components. */
export function getHookId(site: Site | undefined, locate: Locate): string {
  return locate(site)
    .slice(0, 2)
    .map(({ file, line }) => `${file}:${line}`)
    .join()
}

/**
 * Finds the hooks that build one key on the server and another in their first browser render, as with a clock.
 * Maps the query that the browser had to fetch to the one that the server read.
 */
export function findKeyPairs(queries: QueryFacts[], locate: Locate): Map<QueryFacts, QueryFacts> {
  const keyPairs = new Map<QueryFacts, QueryFacts>()
  const fetched = queries.filter((query) => {
    const fetch = query.server.reads.length + query.server.prefetches.length === 0 && findColdFetch(query)
    return fetch && !findReadBeforeFetch(query, fetch)?.mounted
  })
  if (fetched.length === 0) return keyPairs

  const byPlace = new Map<string, QueryFacts[]>()
  for (const query of queries.filter(({ browser }) => !isRead(browser)).toReversed()) {
    // A hook that is switched off on the server, and has no data there, is meant for the browser alone.
    const reads = query.server.reads.filter(({ enabled, data }) => enabled || data !== 'none')
    for (const place of new Set(reads.map(({ site }) => getHookId(site, locate)))) {
      if (!byPlace.has(place)) byPlace.set(place, [])
      if (place) byPlace.get(place)!.push(query)
    }
  }
  if (byPlace.size === 0) return keyPairs

  const taken = new Set<QueryFacts>()
  for (const query of fetched) {
    const waiting = byPlace.get(getHookId(findColdFetch(query)!.site, locate)) ?? []
    let serverQuery = waiting.pop()
    while (serverQuery && taken.has(serverQuery)) serverQuery = waiting.pop()
    if (!serverQuery) continue
    taken.add(serverQuery)
    keyPairs.set(query, serverQuery)
  }
  return keyPairs
}
