// The rules compare a server with a browser. Where only one stream of events exists, it is cast as both.
import type { EventsBySide } from './collector.ts'
import type { ArriveEvent, EndEvent, ProbeEvent, QueryEvent, ReadEvent } from '../events.ts'
import { withReplays } from './replays.ts'

export type Evidence =
  | ({ kind: 'page' } & EventsBySide)
  /** `loadersEndedAt` is when a router that was rendered had loaded its first page. */
  | { kind: 'test'; events: readonly ProbeEvent[]; loadersEndedAt?: number }
  /** `firstCommitOnly` leaves out hooks that render later, which may be browser-only on purpose. */
  | { kind: 'browser'; events: readonly ProbeEvent[]; firstCommitOnly: boolean }

/** Data fetched before this navigation began came from storage. A slow server clock costs only a warning. */
export function isFromThisRequest(event: ProbeEvent): boolean {
  if (event.type === 'arrive') return event.streamed || event.age <= event.at
  return event.type === 'fetch' && event.by === 'stream'
}

/** The prefetch that must have been behind data from a server which is out of sight. */
export function impliedPrefetch(event: QueryEvent): ProbeEvent {
  const { query, client } = event
  const updatedAt = 'updatedAt' in event ? event.updatedAt : 0
  return { type: 'prefetch', query, client, at: 0, infinite: false, returnsData: false, updatedAt }
}

/** From the browser alone, whatever arrives with the page is taken to be a prefetch. */
function fromBrowser(events: readonly ProbeEvent[]): EventsBySide {
  const server = events.flatMap((event) => ('query' in event && isFromThisRequest(event) ? impliedPrefetch(event) : []))
  return { server, browser: events }
}

function clientsWith(events: readonly ProbeEvent[], holds: (event: ProbeEvent) => boolean): Set<number> {
  return new Set(events.filter(holds).map(({ client }) => client))
}

/** The fetch that a read in a string render would cause in the browser. */
function impliedFetch({ query, client, at, site, infinite, staleTime }: ReadEvent): ProbeEvent {
  return { type: 'fetch', by: 'hook', duringLoad: true, query, client, at, site, infinite, staleTime }
}

/** A prefetch on the client that renders needs no hydration to arrive. */
export function impliedArrival({ query, client, at, updatedAt, shape }: EndEvent): ArriveEvent {
  return { type: 'arrive', query, client, at, updatedAt, shape, age: 0, streamed: false }
}

const getSlot = ({ client, query }: QueryEvent): string => `${client} ${query}`

/**
 * The calls that are prefetches: those ahead of the first hook that reads their key. Once the page renders, a call
 * that no hook follows is a component's own business.
 */
function findPrefetches(events: readonly ProbeEvent[], loadersEndedAt = -Infinity): Set<ProbeEvent> {
  const everRead = new Set(events.flatMap((event) => (event.type === 'read' ? getSlot(event) : [])))
  const read = new Set<string>()
  const rendering = new Set<number>()
  const fetchedByHook = new Set<string>()
  return new Set(
    events.filter((event) => {
      if (event.type === 'read') rendering.add(event.client)
      if (event.type === 'read' && event.enabled) read.add(getSlot(event))
      if (event.type === 'fetch' && event.by === 'hook') fetchedByHook.add(event.query)
      if (event.type !== 'prefetch' || read.has(getSlot(event)) || fetchedByHook.has(event.query)) return false
      return !rendering.has(event.client) || event.at <= loadersEndedAt || everRead.has(getSlot(event))
    }),
  )
}

function fromTest(events: readonly ProbeEvent[], loadersEndedAt?: number): EventsBySide {
  const mounted = clientsWith(events, ({ type }) => type === 'mount')
  const withHooks = clientsWith(events, ({ type }) => type === 'read')
  const dehydrated = clientsWith(events, (event) => event.type === 'dehydrate' && event.queries !== undefined)
  const suspended = clientsWith(events, (event) => event.type === 'read' && event.suspends)
  const readWhenMounted = new Set(
    events.flatMap((event) => (event.type === 'read' && mounted.has(event.client) ? event.query : [])),
  )
  // Beside a client that mounts, one that renders without suspending and never mounts is a server's render.
  const isServerRender = (client: number): boolean =>
    mounted.size > 0 && withHooks.has(client) && !mounted.has(client) && !suspended.has(client)
  const server: ProbeEvent[] = []
  const browser: ProbeEvent[] = []
  const prefetches = findPrefetches(events, loadersEndedAt)
  const prefetching = new Set<string>()

  for (const event of events) {
    if (event.type === 'client' || event.type === 'key') server.push(event)
    if (!('query' in event)) {
      ;(event.type === 'dehydrate' ? server : browser).push(event)
      continue
    }
    const { client, query, type } = event
    const slot = getSlot(event)
    const isServer =
      isServerRender(client) || (!mounted.has(client) && (dehydrated.has(client) || !withHooks.has(client)))
    if (type === 'prefetch') {
      if (!prefetches.has(event)) continue
      prefetching.add(slot)
    }
    if (type === 'fetch' && event.by === 'hook') prefetching.delete(slot)
    const isPrefetchWork = prefetching.has(slot) && (type === 'prefetch' || type === 'fetch' || type === 'end')
    ;((isServer && (type !== 'arrive' || isServerRender(client))) || isPrefetchWork ? server : browser).push(event)

    if (type === 'end' && isPrefetchWork && !isServer) {
      prefetching.delete(slot)
      if (event.error === undefined) browser.push(impliedArrival(event))
    }
    if (
      type === 'read' &&
      !mounted.has(client) &&
      !readWhenMounted.has(query) &&
      event.enabled &&
      !event.suspends &&
      event.data === 'none' &&
      !event.fetching
    ) {
      browser.push(impliedFetch(event))
    }
  }
  return { server, browser }
}

export function splitBySide(evidence: Evidence): EventsBySide {
  if (evidence.kind === 'page') return withReplays(evidence)
  return evidence.kind === 'test' ? fromTest(evidence.events, evidence.loadersEndedAt) : fromBrowser(evidence.events)
}
