import type {
  ArriveEvent,
  ClientEvent,
  EndEvent,
  KeyEvent,
  ProbeEvent,
  QueryEvent,
  Site,
  Problem,
} from '../audit/events.ts'
import type { Commits } from './commits.ts'
import { describeTypes, measureData } from './data-shape.ts'
import type { Query } from './library.ts'
import { queryId, snapshotKey } from './snapshot-key.ts'
import { currentWitness, type Witness } from './witness.ts'

export const MOST_EVENTS = 200_000

export interface RecorderOptions {
  side: 'server' | 'browser' | 'test'
  /** Absent on a server, since sizes are of what reaches the browser. */
  maxPrefetchBytes?: number
  now(): number
  /** Whether a navigation has ended the load of a client that first rendered at `pathname`. */
  hasNavigated?(pathname: string | undefined): boolean
  /** The recorder that takes over from this one for a client whose load has ended. */
  next?(): Recorder
  /** Absent where it is not known that a route is rendering. */
  commits?(): Commits | undefined
  /** Called for the first event after each `drain`. */
  onActivity?(): void
}

/** One client, as one audit sees it. */
export interface ClientRecord {
  recorder: Recorder
  id: number
  /** Held back until the client does something, which those of a render loop soon stop doing. */
  announcement?: ClientEvent
  /** A provider or a hook has rendered with it. */
  inUse: boolean
  mounted: boolean
  providerMounted: boolean
  loadEnded: boolean
  pathname?: string
  /** In a navigation, the same client as the load's recorder has it. */
  parent?: ClientRecord
}

interface QueryRecord {
  id: string
  count: number
  /** What was recorded already and would say nothing new. */
  marks: readonly (string | number)[]
}

// Most queries get one mark, and `push` would reserve room for seventeen.
const NO_MARKS: QueryRecord['marks'] = []

type Draft<Event> = Event extends ProbeEvent ? Omit<Event, 'client' | 'at' | 'query'> : never

function holdsWhenLate({ type }: Draft<QueryEvent>): boolean {
  return type === 'use' || type === 'ignore' || type === 'personal'
}

/** Gathers one side of one audit. All costly work waits for `drain`, off the app's path. */
export class Recorder {
  readonly options: RecorderOptions
  /** Kept for tests alone, where input ends the load of some clients and not of others. */
  readonly clients: ClientRecord[] = []
  /** Fetches that began during the load and have not ended. */
  inFlight = 0
  lastEventAt = 0
  overflowed = false
  /** The probe's first problem, after which its events cannot be trusted to be complete. */
  problem: Problem | undefined
  /** Ends the load of every client, present and future. */
  loadEnded = false

  /** Where the server first read a key of each shape, which is the key less its ids. */
  readonly sitesByShape = new Map<string, Site>()

  readonly #byCache = new WeakMap<object, ClientRecord>()
  readonly #queries = new Map<string, QueryRecord>()
  readonly #codes = new Map<string, number>()
  // A render loop repeats itself without end, and its first rounds tell the whole story.
  readonly #mostPerQuery: number
  readonly #witness: Witness | undefined
  #events: ProbeEvent[] = []
  #data: [EndEvent | ArriveEvent, unknown][] = []
  #total = 0
  #clientCount = 0
  #requests = 0

  constructor(options: RecorderOptions) {
    this.options = options
    this.#mostPerQuery = options.side === 'browser' ? 24 : 500
    this.#witness = options.side === 'browser' ? currentWitness() : undefined
  }

  get queryCount(): number {
    return this.#queries.size
  }

  clientOf(cache: object): ClientRecord | undefined {
    return this.#byCache.get(cache)
  }

  addClient(cache: object, event: Draft<ClientEvent>, parent?: ClientRecord): ClientRecord {
    const id = this.#clientCount++
    const announcement = { ...event, client: id, at: this.options.now() }
    const client = {
      recorder: this,
      id,
      announcement,
      parent,
      inUse: false,
      mounted: false,
      providerMounted: false,
      loadEnded: false,
    }
    if (this.options.side === 'test') this.clients.push(client)
    this.#byCache.set(cache, client)

    return client
  }

  /** From now on, input or a navigation ends this client's load. */
  startUsing(client: ClientRecord): void {
    if (!client.inUse) client.pathname = globalThis.location?.pathname
    client.inUse = true
  }

  hasEnded(pathname?: string): boolean {
    return this.loadEnded || this.options.hasNavigated?.(pathname) === true
  }

  isLoading(client: ClientRecord): boolean {
    return !(client.loadEnded ||= this.hasEnded(client.pathname))
  }

  recordMount(client: ClientRecord): void {
    if (client.mounted) return
    client.mounted = true
    this.startUsing(client)
    this.recordClient(client, { type: 'mount' })
  }

  recordClient(client: ClientRecord, draft: Draft<Exclude<ProbeEvent, QueryEvent>>): void {
    if (this.options.side === 'browser' && !this.isLoading(client)) return
    if (this.#hasRoom()) this.#push(client, draft as ProbeEvent)
  }

  /** Returns whether the event was kept. With a `mark`, only the first event to bear it is. */
  record(client: ClientRecord, query: Query, draft: Draft<QueryEvent>, mark?: string | number): boolean {
    if (this.#witness?.isAsking) return false
    if (client.parent) client.parent.recorder.#recordLater(client.parent, query, draft, mark)
    let record = this.#queries.get(query.queryHash)
    const always = draft.type === 'end' || holdsWhenLate(draft)
    // After its load, a page may live for hours. Only a late read or an ending fetch can still change its audit.
    if (this.options.side === 'browser' && !this.isLoading(client) && !(always && record)) return false
    if (!this.#hasRoom()) return false
    if (!record) {
      record = { id: queryId(query.queryHash), count: 0, marks: NO_MARKS }
      this.#queries.set(query.queryHash, record)
      // The app's own key, until `drain` copies it.
      const key = query.queryKey as KeyEvent['key']
      this.#push(client, { type: 'key', query: record.id, key, client: 0, at: 0 })
    }
    if (mark !== undefined && record.marks.includes(mark)) return false
    if ((record.count += 1) > this.#mostPerQuery && !always) return false
    if (mark !== undefined) record.marks = record.marks === NO_MARKS ? [mark] : [...record.marks, mark]
    const event = draft as QueryEvent
    event.query = record.id
    this.#push(client, event)
    this.#witness?.noteEvent(event, query)
    if (event.type === 'arrive' || (event.type === 'end' && event.error === undefined))
      this.#data.push([event, query.state.data])
    return true
  }

  /** Numbers a function by its text, since each row of a list has a closure of its own. */
  codeOf(queryFn: unknown): number {
    const text = typeof queryFn === 'function' ? Function.prototype.toString.call(queryFn) : ''
    if (!this.#codes.has(text)) this.#codes.set(text, this.#codes.size)
    return this.#codes.get(text)!
  }

  noteRequest(): void {
    this.#requests += 1
  }

  /** The requests since the last call, if there were any. */
  takeRequests(): number | undefined {
    const requests = this.#requests
    this.#requests = 0
    return requests || undefined
  }

  hasMark(query: Query, mark: string): boolean {
    return this.#queries.get(query.queryHash)?.marks.includes(mark) ?? false
  }

  /** Hands over the events so far, and lets go of the keys and data behind them. */
  drain(): ProbeEvent[] {
    const [events, data] = [this.#events, this.#data]
    this.#events = []
    this.#data = []
    this.sitesByShape.clear()
    for (const event of events) if (event.type === 'key') event.key = snapshotKey(event.key)
    const { maxPrefetchBytes } = this.options
    for (const [event, value] of data)
      event.shape = maxPrefetchBytes === undefined ? describeTypes(value) : measureData(value, maxPrefetchBytes)
    return events
  }

  /** A navigation's events still matter to the load: any read withdraws an unused prefetch, and a test may expect a fetch. */
  #recordLater(client: ClientRecord, query: Query, draft: Draft<QueryEvent>, mark?: string | number): void {
    if (draft.type === 'read') this.record(client, query, { type: 'use' }, 'use')
    else if (this.options.side === 'test' || holdsWhenLate(draft))
      this.record(client, query, draft.type === 'fetch' ? { ...draft, duringLoad: false } : { ...draft }, mark)
  }

  #hasRoom(): boolean {
    this.overflowed = this.#total >= MOST_EVENTS
    return !this.overflowed
  }

  #push(client: ClientRecord, event: ProbeEvent): void {
    const wasEmpty = this.#events.length === 0
    if (client.announcement) this.#events.push(client.announcement)
    client.announcement = undefined
    event.client = client.id
    event.at = this.lastEventAt = this.options.now()
    this.#events.push(event)
    this.#total += 1
    if (wasEmpty) this.options.onActivity?.()
  }
}
