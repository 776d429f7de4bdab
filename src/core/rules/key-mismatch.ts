import type { QueryFacts } from '../facts/collector.ts'
import type { FetchEvent } from '../events.ts'
import { getFetchCost } from '../facts/cost.ts'
import { findColdFetch, getServerOrigin } from '../facts/history.ts'
import { describeDifference, type KeyDifference } from '../keys/nearness.ts'
import { redactKey } from '../keys/redact.ts'
import { adviseServerPrefetch, nameLoader, quoteKey, quoteName } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type QueryCheck, type Violation } from '../rule.ts'
import { phrase, type Text } from '../wording.ts'

const CHANGES_NAMED = 3

/** A plain and an infinite query share one cache entry but not one data shape. This needs no fetch to be a fault. */
function checkInfiniteMismatch(query: QueryFacts, load: Load): Violation | undefined {
  const prefetch = query.server.prefetches.at(-1)
  if (!prefetch) return undefined
  const read = [...query.server.reads, ...query.browser.reads].find(({ infinite, data, enabled }) =>
    infinite ? data === 'other' && !prefetch.infinite : data === 'pages' && prefetch.infinite && enabled,
  )
  if (!read) return undefined

  return {
    site: read.site,
    related: { label: 'Prefetched at', site: prefetch.site },
    cause: 'plain-vs-infinite',
    fixAt: 'related',
    summary: read.infinite
      ? phrase`${query} was prefetched as a plain query and is read by an infinite hook. The data has no \`pages\`, which can crash the render.`
      : phrase`${query} was prefetched as an infinite query and is read by a plain hook, which gets \`{ pages, pageParams }\` in place of its data.`,
    fix: `Replace the prefetch. ${adviseServerPrefetch(query, read, load)}`,
  }
}

export function listChanges(changes: KeyDifference['changes']): string {
  if (changes.length === 0) return 'They look alike, but hash differently.'
  const show = (value: string | undefined): string => (value === undefined ? 'absent' : `\`${value}\``)
  const named = changes
    .slice(0, CHANGES_NAMED)
    .map(({ path, prefetched, read }) => `\`${path}\` (${show(prefetched)} against ${show(read)})`)
  return `They differ at ${named.join(', ')}${changes.length > CHANGES_NAMED ? ' and elsewhere' : ''}.`
}

/** No prefetch helps a hook until it builds the same key on both sides. */
export function adviseStableKey(query: QueryFacts, serverQuery: QueryFacts): Text {
  const path = describeDifference(serverQuery.key, query.key)[0]?.path
  return `This hook builds one key on the server and ${quoteKey(query)} in the browser. Move ${path ? `\`${path}\`` : 'what differs'} out of the key and into the query function, or send the server's value to the browser.`
}

function adviseReplacement(query: QueryFacts, fetch: FetchEvent, load: Load): string {
  const example = load.routeFiles && load.source.findExample(load.locate(fetch.site), load.routeFiles)
  return example
    ? `Replace the prefetch with ${quoteName(example.call)}, which has the hook's own options.`
    : `Replace the prefetch. ${adviseServerPrefetch(query, fetch, load)}`
}

const checkKey: QueryCheck = (query, load) => {
  const intended = load.intended.get(query)
  if (!intended) return checkInfiniteMismatch(query, load)
  const fetch = findColdFetch(query)!
  const changes = describeDifference(intended.key, query.key)
  const otherKind = intended.server.prefetches.some(({ infinite }) => infinite !== fetch.infinite)
  const serverQuery = load.keyPairs.get(query)
  return {
    site: fetch.site,
    related: { label: 'Prefetched at', site: getServerOrigin(intended)?.site },
    cause: otherKind && load.sawServerRender ? 'plain-vs-infinite' : undefined,
    difference: { prefetchedKey: redactKey(intended.key), changes },
    cost: getFetchCost(query.browser, fetch),
    summary: `${nameLoader(load)} prefetched ${quoteKey(intended)}, but the hook reads ${quoteKey(query)}, so the prefetch was wasted and the browser had to fetch.`,
    detail: listChanges(changes),
    fixAt: serverQuery ? undefined : 'related',
    fix: serverQuery ? adviseStableKey(query, serverQuery) : adviseReplacement(query, fetch, load),
  }
}

export const keyMismatch = defineRule({
  id: 'key-mismatch',
  severity: 'error',
  checks: { pairing: checkKey },
  priority: 3,
  reportsFetch: true,
  asksForPrefetch: true,
  fix: 'match-key',
  // Two readings of a clock, rounded alike, differ only now and then.
  restsOnTime: true,
})
