import type { EndEvent, FetchEvent, Library, MarkEvent, Site } from '../events.ts'
import type { Ordered, QueryFacts } from '../facts/collector.ts'
import { endOf } from '../facts/cost.ts'
import { wasStreamed } from '../facts/history.ts'
import { formatDuration, isServerTest, keyOf, plural, quoteError } from '../phrases.ts'
import type { Load, PageRule } from '../rule.ts'

const LEAST_LOSS_MS = 500

interface Flight {
  query: QueryFacts
  fetch: Ordered<FetchEvent>
  end: Ordered<EndEvent>
  failures: Ordered<MarkEvent>[]
  site: Site | undefined
}

function flightsOf(query: QueryFacts): Flight[] {
  const { server } = query
  return server.fetches.flatMap((fetch) => {
    const end = endOf(server, fetch)
    if (!end) return []
    const failures = server.failures.filter(({ order }) => order > fetch.order && order < end.order)
    const call = fetch.by === 'app' ? server.prefetches.findLast(({ order }) => order < fetch.order) : fetch
    return { query, fetch, end, failures, site: call?.site }
  })
}

/** Whether the response could not go on until the fetch had ended. */
function holdsResponse({ query, fetch, end, site }: Flight, { clients, source, locate }: Load): boolean {
  const early = query.server.reads.filter(({ order, enabled }) => enabled && order < end.order)
  if (early.some(({ suspends, data }) => suspends && data === 'none')) return true
  if (fetch.by !== 'app' || wasStreamed(query) || early.some(({ order }) => order > fetch.order)) return false
  const wait = source.waitFor(locate(site))
  if (wait === 'dropped') return false
  const takenAt = clients.server.get(fetch.client)?.dehydrations.at(-1)?.order
  return takenAt === undefined ? wait === 'awaited' : takenAt > end.order
}

/** Time in which the response would have waited for another fetch anyway is not lost. */
function timeLost(flight: Flight, flights: Flight[], load: Load): number {
  const firstEnd = ({ failures, end }: Flight): number => (failures[0] ?? end).at
  const beside = flights
    .filter((other) => other.fetch.order < flight.end.order && firstEnd(other) > firstEnd(flight))
    .sort((a, b) => firstEnd(b) - firstEnd(a))
    .find((other) => holdsResponse(other, load))
  return Math.round(flight.end.at - firstEnd(beside ?? flight))
}

function noRetryAdvice(library: Library): string {
  return `Retry in the browser alone: \`retry: ${isServerTest(library)} ? false : …\`, wherever \`retry\` is set. The library's own default does the same.`
}

export const serverRetry: PageRule = (queries, load) => {
  if (!load.sawServerRender || !queries.some(({ server }) => server.failures.length > 0)) return []
  const flights = [...load.queries.values()].flatMap(flightsOf)
  const fix = noRetryAdvice(load.library)
  return queries.flatMap((query) => {
    const flight = flightsOf(query).find(({ failures, end }) => end.at - (failures[0] ?? end).at >= LEAST_LOSS_MS)
    const lost = flight && holdsResponse(flight, load) ? timeLost(flight, flights, load) : 0
    if (!flight || lost < LEAST_LOSS_MS) return []
    const { site, failures, end } = flight
    const outcome = end.error === undefined ? '' : ` It still failed, with ${quoteError(end.error, query)}.`
    return {
      query,
      site,
      cost: { milliseconds: lost, requests: failures.length, bytes: 0 },
      message: `${keyOf(query)} failed on the server, and ${plural(failures.length, 'retry', 'retries')} held the response for ${formatDuration(lost)}.${outcome}`,
      fix,
    }
  })
}
