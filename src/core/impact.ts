// What a visitor saw of a browser's fetch.
import type { QueryFacts } from './facts/collector.ts'
import { findColdFetch, hasUnsentError } from './facts/history.ts'
import type { Load } from './facts/load.ts'
import { groupBy } from './group-by.ts'

/** The worst first. */
export const IMPACTS = ['render-failed', 'visible', 'offscreen', 'none'] as const

export type Impact = (typeof IMPACTS)[number]

/** Lower is worse. What is not known may well be seen, so it goes ahead of what is known not to be. */
export function rankImpact(impact: Impact | undefined): number {
  return impact ? IMPACTS.indexOf(impact) : IMPACTS.indexOf('visible') + 0.5
}

function findWorst(impacts: (Impact | undefined)[]): Impact | undefined {
  return impacts.reduce((worst, impact) => (rankImpact(impact) < rankImpact(worst) ? impact : worst))
}

const listCauses = ({ browser }: QueryFacts): string[] => browser.reads.find(({ enabled }) => enabled)?.after ?? []

const followers = new WeakMap<Load['queries'], Map<string, { query: QueryFacts }[]>>()

/** The queries, then those that could start only once they had come, and so on. */
function listRounds(queries: QueryFacts[], load: Load): QueryFacts[][] {
  if (!followers.has(load.queries)) {
    const links = [...load.queries.values()].flatMap((query) => listCauses(query).map((cause) => ({ cause, query })))
    followers.set(
      load.queries,
      groupBy(links, ({ cause }) => cause),
    )
  }
  const seen = new Set(queries)
  const rounds = [queries]
  for (const round of rounds) {
    const next = round
      .flatMap(({ id }) => followers.get(load.queries)!.get(id) ?? [])
      .flatMap(({ query }) => (!seen.has(query) && seen.add(query) ? query : []))
    if (next.length > 0) rounds.push(next)
  }
  return rounds
}

/** The server rendered data or an error where the browser's first render had neither. */
function brokeHydration(query: QueryFacts, { hydrationFailed }: Load): boolean {
  const [first] = query.browser.reads
  if (!hydrationFailed || !findColdFetch(query) || !first || first.suspends) return false
  return hasUnsentError(query) || query.server.reads.some(({ data }) => data !== 'none')
}

/** Of the queries behind one finding. `regions` name the parts of the page that waited. */
export function measureImpact(
  queries: QueryFacts[],
  load: Load,
): { impact?: Impact; regions?: number[]; roundTrips?: number } {
  const rounds = listRounds(queries, load)
  const all = [
    ...queries,
    ...rounds
      .slice(1)
      .flat()
      .filter(({ shown }) => shown),
  ]
  const regions = all.flatMap(({ shown }) => shown?.region ?? [])
  return {
    impact: queries.some((query) => brokeHydration(query, load))
      ? 'render-failed'
      : findWorst(all.map(({ shown }) => shown?.impact)),
    regions: regions.length > 0 ? regions : undefined,
    roundTrips: rounds.length > 1 ? rounds.length : undefined,
  }
}
