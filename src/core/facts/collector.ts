import type { Audience, QueryComparison } from '../comparison.ts'
import type * as Events from '../events.ts'

/** An event with its place in its side's sequence. Times may tie or be faked; order cannot. */
export type Ordered<Event> = Event & { order: number }

/** What one side did with one query. */
export interface Activity {
  prefetches: Ordered<Events.PrefetchEvent>[]
  reads: Ordered<Events.ReadEvent>[]
  fetches: Ordered<Events.FetchEvent>[]
  ends: Ordered<Events.EndEvent>[]
  arrivals: Ordered<Events.ArriveEvent>[]
  seeds: Ordered<Events.SeedEvent>[]
  evictions: Ordered<Events.MarkEvent>[]
  failures: Ordered<Events.MarkEvent>[]
  resets: Ordered<Events.ResetEvent>[]
  usedWithoutHook: boolean
}

export interface QueryFacts {
  id: string
  key: Events.QueryKey
  optedOut: boolean
  /** What the browser's first fetch of it changed on the page. */
  shown?: Events.ShownEvent
  /** Why no prefetch should, or could, have spared the browser its fetch. */
  exemption?: string
  /** As its `meta` says, or as comparing visitors showed. */
  audience?: Audience
  /** Its `meta` says that it is personal, and so the browser's to fetch. */
  marked?: boolean
  compared?: QueryComparison
  /** The first prefetch on a client that was dehydrated. A request may also have clients that only fetch, as for metadata. */
  sendingPrefetch?: Ordered<Events.PrefetchEvent>
  server: Activity
  browser: Activity
}

export interface Dehydration extends Pick<Events.DehydrateEvent, 'site' | 'streams'> {
  order: number
  queries?: Set<string>
}

export interface ClientFacts extends Events.ClientEvent {
  mount?: Ordered<Events.MountEvent>
  /** The place of its first hook's render in its side's sequence. */
  firstRead?: number
  dehydrations: Dehydration[]
}

export type Side = 'server' | 'browser'
export type EventsBySide = Record<Side, readonly Events.ProbeEvent[]>

export interface Facts {
  queries: Map<string, QueryFacts>
  clients: Record<Side, Map<number, ClientFacts>>
}

const LIST_BY_TYPE = {
  prefetch: 'prefetches',
  read: 'reads',
  fetch: 'fetches',
  end: 'ends',
  arrive: 'arrivals',
  seed: 'seeds',
  collect: 'evictions',
  fail: 'failures',
  drop: 'resets',
  invalidate: 'resets',
} as const

function createActivity(): Activity {
  return {
    prefetches: [],
    reads: [],
    fetches: [],
    ends: [],
    arrivals: [],
    seeds: [],
    evictions: [],
    failures: [],
    resets: [],
    usedWithoutHook: false,
  }
}

function addToQuery(facts: Facts, side: Side, event: Events.QueryEvent, order: number): void {
  let query = facts.queries.get(event.query)
  if (!query) {
    query = { id: event.query, key: [], optedOut: false, server: createActivity(), browser: createActivity() }
    facts.queries.set(query.id, query)
  }
  if (event.type === 'key') query.key = event.key
  else if (event.type === 'ignore') query.optedOut = true
  else if (event.type === 'personal') Object.assign(query, { marked: true, audience: 'personal' })
  else if (event.type === 'shown') query.shown ??= event
  else if (event.type === 'use') query[side].usedWithoutHook = true
  else (query[side][LIST_BY_TYPE[event.type]] as Ordered<Events.QueryEvent>[]).push({ order, ...event })
}

/** Sorts both sides' events by query and by client. Only the order within a side matters. */
export function collect(events: EventsBySide): Facts {
  const facts: Facts = { queries: new Map(), clients: { server: new Map(), browser: new Map() } }
  for (const side of ['server', 'browser'] as const) {
    const clients = facts.clients[side]
    events[side].forEach((event, order) => {
      const client = clients.get(event.client)
      if (event.type === 'client') clients.set(event.client, { ...event, dehydrations: [] })
      else if ('query' in event) addToQuery(facts, side, event, order)
      if (!client) return
      if (event.type === 'read') client.firstRead ??= order
      if (event.type === 'mount') client.mount ??= { order, ...event }
      if (event.type === 'dehydrate')
        client.dehydrations.push({ ...event, order, queries: event.queries && new Set(event.queries) })
    })
  }
  for (const query of facts.queries.values())
    query.sendingPrefetch = query.server.prefetches.find(
      ({ client }) => facts.clients.server.get(client)?.dehydrations.length,
    )
  return facts
}
