import type { QueryFacts } from './collector.ts'
import { findColdFetch, isRead, wasPrefetched } from './history.ts'
import { KeyIndex } from '../keys/key-index.ts'
import { describeDifference, getNearness, type Nearness } from '../keys/nearness.ts'
import type { Load } from './load.ts'

const SUREST_FIRST: Nearness[] = ['spelling', 'extra', 'value', 'values']

type Pairs = Map<QueryFacts, QueryFacts>

function pairWhere(
  fetched: QueryFacts[],
  index: KeyIndex<QueryFacts>,
  pairs: Pairs,
  fits: (prefetch: QueryFacts, query: QueryFacts) => boolean,
): void {
  for (const query of fetched) {
    if (pairs.has(query)) continue
    for (const candidate of index.candidates(query.key)) {
      if (!fits(candidate, query)) continue
      pairs.set(query, candidate)
      index.take(candidate)
      break
    }
  }
}

/** Gives each query in `fetched` the prefetch with the nearest key. Those that are not needed get only another spelling. */
export function pairByNearness(
  fetched: QueryFacts[],
  index: KeyIndex<QueryFacts>,
  isNeeded: (query: QueryFacts) => boolean,
  pairs: Pairs = new Map(),
): Pairs {
  for (const wanted of SUREST_FIRST) {
    const eligible = wanted === 'spelling' ? fetched : fetched.filter(isNeeded)
    pairWhere(eligible, index, pairs, (prefetch, query) => getNearness(prefetch.key, query.key) === wanted)
  }
  return pairs
}

function listDifferingPaths(one: QueryFacts, other: QueryFacts): string {
  return describeDifference(one.key, other.key)
    .map(({ path }) => path)
    .join()
}

/** Finds, for each query that the browser had to fetch, the unread prefetch that was meant for it. */
export function pairMismatches(
  { queries, keyPairs, isNeeded }: Pick<Load, 'queries' | 'keyPairs' | 'isNeeded'>,
  isKeptForLater: (prefetch: QueryFacts) => boolean,
): Pairs {
  const pairs: Pairs = new Map()
  const all = [...queries.values()]
  const fetched = all.filter((query) => findColdFetch(query) && !wasPrefetched(query))
  if (fetched.length === 0) return pairs
  const isUnread = (query: QueryFacts): boolean =>
    wasPrefetched(query) && !isRead(query.browser) && !isKeptForLater(query)
  for (const [query, serverQuery] of keyPairs) if (isUnread(serverQuery)) pairs.set(query, serverQuery)

  const index = new KeyIndex(all.filter((query) => isUnread(query) && query.server.reads.length === 0))
  // A clock gives the prefetch a third key, which differs just where the hook's two do.
  pairWhere(
    [...keyPairs.keys()],
    index,
    pairs,
    (prefetch, query) => listDifferingPaths(prefetch, query) === listDifferingPaths(keyPairs.get(query)!, query),
  )
  return pairByNearness(fetched, index, (query) => isNeeded(query, findColdFetch(query)!), pairs)
}
