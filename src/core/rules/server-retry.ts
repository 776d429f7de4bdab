import type { EndEvent, FetchEvent, Library, MarkEvent, Site } from '../events.ts'
import type { Ordered, QueryFacts } from '../facts/collector.ts'
import { findFetchEnd } from '../facts/cost.ts'
import { wasStreamed } from '../facts/history.ts'
import { formatDuration, formatServerCheck, plural, quoteError } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type PageCheck } from '../rule.ts'
import { phrase } from '../wording.ts'

const LEAST_LOSS_MS = 500

interface ServerFetch {
  query: QueryFacts
  fetch: Ordered<FetchEvent>
  end: Ordered<EndEvent>
  failures: Ordered<MarkEvent>[]
  site: Site | undefined
}

function listServerFetches(query: QueryFacts): ServerFetch[] {
  const { server } = query
  return server.fetches.flatMap((fetch) => {
    const end = findFetchEnd(server, fetch)
    if (!end) return []
    const failures = server.failures.filter(({ order }) => order > fetch.order && order < end.order)
    const call = fetch.by === 'app' ? server.prefetches.findLast(({ order }) => order < fetch.order) : fetch
    return { query, fetch, end, failures, site: call?.site }
  })
}

/** Whether the response could not go on until the fetch had ended. */
function holdsResponse({ query, fetch, end, site }: ServerFetch, { clients, source, locate }: Load): boolean {
  const early = query.server.reads.filter(({ order, enabled }) => enabled && order < end.order)
  if (early.some(({ suspends, data }) => suspends && data === 'none')) return true
  if (fetch.by !== 'app' || wasStreamed(query) || early.some(({ order }) => order > fetch.order)) return false
  const wait = source.getWait(locate(site))
  if (wait === 'dropped') return false
  const takenAt = clients.server.get(fetch.client)?.dehydrations.at(-1)?.order
  return takenAt === undefined ? wait === 'awaited' : takenAt > end.order
}

/** Time in which the response would have waited for another fetch anyway is not lost. */
function getTimeLost(current: ServerFetch, fetches: ServerFetch[], load: Load): number {
  const getFirstEnd = ({ failures, end }: ServerFetch): number => (failures[0] ?? end).at
  const beside = fetches
    .filter((other) => other.fetch.order < current.end.order && getFirstEnd(other) > getFirstEnd(current))
    .sort((a, b) => getFirstEnd(b) - getFirstEnd(a))
    .find((other) => holdsResponse(other, load))
  return Math.round(current.end.at - getFirstEnd(beside ?? current))
}

function adviseNoRetry(library: Library): string {
  return `Retry in the browser alone: \`retry: ${formatServerCheck(library)} ? false : …\`, wherever \`retry\` is set. The library's own default does the same.`
}

const checkRetries: PageCheck = (queries, load) => {
  if (!load.sawServerRender || !queries.some(({ server }) => server.failures.length > 0)) return []
  const fetches = [...load.queries.values()].flatMap(listServerFetches)
  const fix = adviseNoRetry(load.library)
  return queries.flatMap((query) => {
    const current = listServerFetches(query).find(
      ({ failures, end }) => end.at - (failures[0] ?? end).at >= LEAST_LOSS_MS,
    )
    const lost = current && holdsResponse(current, load) ? getTimeLost(current, fetches, load) : 0
    if (!current || lost < LEAST_LOSS_MS) return []
    const { site, failures, end } = current
    const outcome = end.error === undefined ? '' : `It still failed, with ${quoteError(end.error, query)}.`
    return {
      query,
      site,
      cost: { milliseconds: lost, requests: failures.length, bytes: 0 },
      summary: phrase`${query} failed on the server, and ${plural(failures.length, 'retry', 'retries')} held the response for ${formatDuration(lost)}.`,
      detail: outcome,
      fix,
    }
  })
}

export const serverRetry = defineRule({
  id: 'server-retry',
  severity: 'warn',
  checks: { page: checkRetries },
  restsOnTime: true,
})
