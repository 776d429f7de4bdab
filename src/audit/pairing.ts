import type { QueryFacts } from './collector.ts'
import type { Site } from './events.ts'
import { coldFetch, isRead, wasPrefetched } from './history.ts'
import { KeyIndex } from './keys/key-index.ts'
import { nearness, type Nearness } from './keys/nearness.ts'
import type { Load } from './rule.ts'

const SUREST_FIRST: Nearness[] = ['spelling', 'extra', 'value']

type Context = Pick<Load, 'queries' | 'locate' | 'isNeeded'>

/** Names a hook call by its line and its caller's, since one custom hook may serve many components. */
function hookPlace(site: Site | undefined, { locate }: Context): string {
  return locate(site)
    .slice(0, 2)
    .map(({ file, line }) => `${file}:${line}`)
    .join()
}

function pairByNearness(
  fetched: QueryFacts[],
  unread: QueryFacts[],
  pairs: Map<QueryFacts, QueryFacts>,
  context: Context,
): void {
  const index = new KeyIndex(unread)
  for (const wanted of SUREST_FIRST) {
    for (const query of fetched) {
      if (pairs.has(query)) continue
      // A query that only the browser asks for is no error, unless its key is a prefetch's by another spelling.
      if (wanted !== 'spelling' && !context.isNeeded(query, coldFetch(query)!)) continue
      for (const candidate of index.candidates(query.key)) {
        if (nearness(candidate.key, query.key) !== wanted) continue
        pairs.set(query, candidate)
        index.take(candidate)
        break
      }
    }
  }
}

/** Pairs keys that differ by side: one hook read the prefetch on the server and another key in the browser. */
function pairByPlace(
  fetched: QueryFacts[],
  renderedOnServer: QueryFacts[],
  pairs: Map<QueryFacts, QueryFacts>,
  context: Context,
): void {
  const byPlace = new Map<string, QueryFacts[]>()
  for (const query of renderedOnServer.toReversed()) {
    for (const place of new Set(query.server.reads.map(({ site }) => hookPlace(site, context)))) {
      if (!byPlace.has(place)) byPlace.set(place, [])
      if (place) byPlace.get(place)!.push(query)
    }
  }
  const taken = new Set<QueryFacts>()
  for (const query of fetched) {
    if (pairs.has(query) || query.server.reads.length > 0) continue
    const waiting = byPlace.get(hookPlace(coldFetch(query)!.site, context)) ?? []
    let candidate = waiting.pop()
    while (candidate && taken.has(candidate)) candidate = waiting.pop()
    if (!candidate) continue
    taken.add(candidate)
    pairs.set(query, candidate)
  }
}

/** Finds, for each query that the browser had to fetch, the unread prefetch that was meant for it. */
export function pairMismatches(
  context: Context,
  isSpare: (prefetch: QueryFacts) => boolean,
): Map<QueryFacts, QueryFacts> {
  const pairs = new Map<QueryFacts, QueryFacts>()
  const queries = [...context.queries.values()]
  const fetched = queries.filter((query) => coldFetch(query) && !wasPrefetched(query))
  if (fetched.length === 0) return pairs
  const unread = queries.filter((query) => wasPrefetched(query) && !isRead(query.browser) && !isSpare(query))
  const rendered = (query: QueryFacts): boolean => query.server.reads.length > 0
  pairByPlace(fetched, unread.filter(rendered), pairs, context)
  pairByNearness(
    fetched,
    unread.filter((query) => !rendered(query)),
    pairs,
    context,
  )
  return pairs
}
