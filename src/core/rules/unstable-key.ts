import type { FetchEvent } from '../events.ts'
import type { QueryFacts } from '../facts/collector.ts'
import { getHookId } from '../facts/key-pairs.ts'
import type { Load } from '../facts/load.ts'
import { KEYS_IN_A_LOOP } from '../keys/limits.ts'
import { describeDifference } from '../keys/nearness.ts'
import { listPaths } from '../phrases.ts'
import { defineRule, type ListViolation } from '../rule.ts'
import { phrase } from '../wording.ts'

const getFetch = ({ browser }: QueryFacts): FetchEvent | undefined => browser.fetches.find(({ by }) => by === 'hook')

/** The query, and those whose answers led to it, earliest first. */
function getChain(query: QueryFacts, { queries }: Load): QueryFacts[] {
  const chain = [query]
  while (chain.length <= KEYS_IN_A_LOOP) {
    const before = queries.get(getFetch(chain[0]!)?.follows ?? '')
    if (!before) break
    chain.unshift(before)
  }
  return chain
}

function describeLoop(chain: QueryFacts[], own: QueryFacts[], load: Load): ListViolation {
  const [first, second] = chain as [QueryFacts, QueryFacts]
  const paths = describeDifference(first.key, second.key).map(({ path }) => path)
  const part = paths.length > 0 ? listPaths(paths.slice(0, 3)) : 'its hash'
  // A prefetch that was meant for this hook is no mistake of its own.
  const meant = own.flatMap((query) => load.intended.get(query) ?? [])
  return {
    rows: [first, ...own.filter((query) => query !== first), ...meant],
    isFinal: true,
    site: getFetch(first)!.site,
    cost: { milliseconds: 0, requests: chain.length, bytes: 0 },
    summary: phrase`The key of ${first} is new in each render, because ${part} changes.`,
    detail: 'Each answer causes a render, which drops it and fetches again, without end.',
    fix: `Compute ${part} once, outside the render or in \`useState(() => …)\`. Or move it out of the key and into the query function.`,
  }
}

function checkKeys(queries: QueryFacts[], load: Load): ListViolation[] {
  const loops = new Map<string, QueryFacts[]>()
  const getHook = (query: QueryFacts): string => getHookId(getFetch(query)?.site, load.locate)
  for (const query of queries.filter((one) => getFetch(one)?.follows)) {
    const chain = getChain(query, load)
    if (chain.length > KEYS_IN_A_LOOP && !loops.has(getHook(query))) loops.set(getHook(query), chain)
  }
  return [...loops].map(([hook, chain]) =>
    describeLoop(chain, hook ? queries.filter((query) => getHook(query) === hook) : chain, load),
  )
}

export const unstableKey = defineRule({
  id: 'unstable-key',
  severity: 'error',
  checks: { list: checkKeys },
  priority: 1,
  checksNavigations: true,
  // A time that is rounded to the second loops only on a slow page.
  restsOnTime: true,
})
