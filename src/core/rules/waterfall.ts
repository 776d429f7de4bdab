import { adviseByCost, getPrefetchPlace } from '../advice.ts'
import type { EndEvent, FetchEvent, ReadEvent } from '../events.ts'
import type { Ordered, QueryFacts } from '../facts/collector.ts'
import { getFetchCost, findFetchEnd, NO_COST } from '../facts/cost.ts'
import { findColdFetch, findReadBeforeFetch } from '../facts/history.ts'
import { groupBy } from '../group-by.ts'
import { adviseByExample, formatDuration, adviseServerPrefetch, quoteKey } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type PageCheck, type QueryCheck } from '../rule.ts'
import type { SequentialAwait } from '../source-answers.ts'
import { phrase } from '../wording.ts'

const LEAST_SAVING_MS = 100
/** Components suspend side by side, so the hook that one waited for need not be the last to have ended. */
const WAITS_TRIED = 16

const checkInBrowser: QueryCheck = (query, load) => {
  const fetch = findColdFetch(query)
  const { after, keyFromResult } = (fetch && findReadBeforeFetch(query, fetch)) ?? {}
  // What waits for an ignored or browser-only query cannot be prefetched either.
  if (!after?.length || !after.every((id) => load.reportedFetches.has(id))) return undefined
  const earlier = load.queries.get(after.at(-1)!)!
  const order = keyFromResult
    ? `Await ${quoteKey(earlier)} ${load.hasServer ? 'on the server ' : ''}first, and prefetch this query from its result.`
    : `Prefetch this query too, together with ${quoteKey(earlier)} unless that decides whether it is needed.`
  return {
    site: fetch!.site,
    related: { label: 'Waits for', site: findColdFetch(earlier)?.site },
    cost: getFetchCost(query.browser, fetch),
    summary: phrase`The browser could start ${query} only after ${quoteKey(earlier)} came back, so the visitor waits for one round trip after another.`,
    fix: adviseByCost(waterfall.id, query, load, [
      order,
      adviseByExample(query, fetch!, load) ?? adviseServerPrefetch(query, fetch!, load),
    ]),
    fixAt: getPrefetchPlace(query, load),
  }
}

/** A hook that suspended the server's render until its query ended. */
interface Suspension {
  query: QueryFacts
  read: Ordered<ReadEvent>
  fetch: Ordered<FetchEvent>
  end: Ordered<EndEvent>
}

/** A prefetch that nobody awaits may end before the render or not, by chance, so its hook counts either way. */
function toSuspensions(query: QueryFacts, { source, locate }: Load): Suspension[] {
  const { reads, fetches, prefetches } = query.server
  const read = reads.find(({ suspends, enabled }) => suspends && enabled)
  const [fetch] = fetches
  const end = fetch && findFetchEnd(query.server, fetch)
  if (!read || !end || end.error !== undefined) return []
  const mayWait = read.order < end.order || prefetches.some(({ site }) => source.getWait(locate(site)) === 'dropped')
  return mayWait ? [{ query, read, fetch, end }] : []
}

interface Step {
  earlier: Suspension
  later: Suspension
  sequence: SequentialAwait
  saving: number
}

function findStep(later: Suspension, byEnd: Suspension[], { source, locate }: Load): Step[] {
  const ended = byEnd.findLastIndex(({ end }) => end.order < later.read.order) + 1
  for (const earlier of byEnd.slice(Math.max(0, ended - WAITS_TRIED), ended).toReversed()) {
    const sequence = source.findSequentialSuspense(locate(earlier.read.site), locate(later.read.site))
    const saving = Math.min(earlier.end.at - earlier.fetch.at, later.end.at - later.fetch.at)
    if (sequence) return [{ earlier, later, sequence, saving }]
  }
  return []
}

/** A plain hook fetches only once it has mounted, so on the server it gives a child's query no head start. */
function checkHeadStart(later: Suspension, byEnd: Suspension[], { locate }: Load): ReturnType<PageCheck> {
  const plain = later.query.server.reads.find(
    ({ suspends, enabled, order }) => !suspends && enabled && order < later.read.order,
  )
  if (!plain) return []
  const getComponent = ({ site }: ReadEvent): string | undefined => {
    const outermost = locate(site).at(-1)
    return outermost && `${outermost.file} ${outermost.name}`
  }
  const earlier = byEnd.findLast(
    ({ read, end }) =>
      plain.order < end.order && end.order < later.read.order && getComponent(read) === (getComponent(plain) ?? ''),
  )
  const saving = earlier ? Math.min(earlier.end.at - earlier.fetch.at, later.end.at - later.fetch.at) : 0
  if (!earlier || saving < LEAST_SAVING_MS) return []
  const hook = later.read.infinite ? 'usePrefetchInfiniteQuery' : 'usePrefetchQuery'
  const violation = {
    query: later.query,
    site: later.read.site,
    related: { label: 'Declared at', site: plain.site },
    cause: 'on-server',
    fixAt: 'related' as const,
    cost: { ...NO_COST, milliseconds: Math.round(saving) },
    summary: phrase`${later.query} started only after ${quoteKey(earlier.query)} had come back. The plain hook above it fetches only once mounted, and its component had suspended.`,
    detail: `Starting them together would save ${formatDuration(saving)}.`,
    fix: `Call \`${hook}\` in place of the plain hook, ahead of the one that suspends. Or start both in the route's loader.`,
  }
  return [violation]
}

/** React runs a component no further than its first hook that suspends. */
const checkOnServer: PageCheck = (queries, load) => {
  if (!load.sawServerRender || !['react', 'preact'].includes(load.library.adapter)) return []
  const unprefetched = queries
    // One that the browser had to fetch again needs a prefetch anyway.
    .filter(({ id, server }) => server.fetches[0]?.by === 'hook' && !load.reportedFetches.has(id))
    .flatMap((query) => toSuspensions(query, load))
  if (unprefetched.length === 0) return []
  const byEnd = [...load.queries.values()]
    .flatMap((query) => toSuspensions(query, load))
    .sort((a, b) => a.end.order - b.end.order)
  const headStarts = unprefetched.flatMap((later) => checkHeadStart(later, byEnd, load))
  const steps = unprefetched
    .filter((later) => !headStarts.some(({ query }) => query === later.query))
    .flatMap((later) => findStep(later, byEnd, load))
  // The rows of a list wait side by side, so one hook counts once, with its longest wait.
  const byHook = groupBy(steps, ({ sequence }) => `${sequence.owner} ${sequence.later.line}:${sequence.later.column}`)
  const longest = [...byHook.values()].map((all) => all.reduce((a, b) => (b.saving > a.saving ? b : a)))
  const together = load.library.exports.includes('useSuspenseQuery') ? '`useSuspenseQueries`' : '`useQueries`'
  const inTurn = [...groupBy(longest, ({ sequence }) => sequence.owner).values()]
    .filter((own) => own.reduce((total, { saving }) => total + saving, 0) >= LEAST_SAVING_MS)
    .flat()
    .map(({ earlier, later, sequence, saving }) => ({
      query: later.query,
      site: later.read.site,
      from: sequence.later,
      related: { label: 'Waits for', site: earlier.read.site },
      cause: 'on-server',
      cost: { ...NO_COST, milliseconds: Math.round(saving) },
      summary: phrase`The server's render suspended on ${quoteKey(earlier.query)} before it could start ${later.query}, which needs nothing from it.`,
      detail: `Starting them together would save ${formatDuration(saving)}.`,
      fix: `Start both before the component renders, as in the route's loader. Or read them with one ${together}.`,
    }))
  return [...headStarts, ...inTurn]
}

export const waterfall = defineRule({
  id: 'waterfall',
  severity: 'warn',
  checks: { pairing: checkInBrowser, page: checkOnServer },
  reportsFetch: true,
  asksForPrefetch: true,
  skipsListRows: true,
  fix: 'add-prefetch',
  // Hooks that wait for one another on the server are already fetched there.
  causes: { 'on-server': { fix: undefined, restsOnTime: true } },
})
