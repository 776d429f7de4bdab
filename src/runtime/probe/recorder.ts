import type { ClientEvent, ProbeEvent, QueryEvent, Site, Problem } from '../../core/events.ts'
import type { Commits } from './commits.ts'
import { Journal, type JournalOptions } from './journal.ts'
import type { Query } from './library.ts'
import { queryId } from '../../core/keys/snapshot.ts'
import { getInjectedScript, type InjectedScript } from './injected-script.ts'

export const MOST_EVENTS = 200_000

/** An event, less what the recorder adds. */
export type Draft<Event> = Event extends { type: string } ? Omit<Event, 'client' | 'at' | 'query'> : never

/** What has been recorded of one query. */
interface QueryCount {
  id: string
  count: number
  /** What would say nothing new if it came again. */
  marks: (string | number)[]
}

export interface RecorderOptions extends JournalOptions {
  side: 'server' | 'browser' | 'test'
  now(): number
  /** Whether a navigation has ended the load of a client that first rendered at `pathname`. */
  hasNavigated?(pathname: string | undefined): boolean
  /** The recorder that takes over from this one for a client whose load has ended. */
  next?(): Recorder
  /** Absent where it is not known that a route is rendering. */
  commits?(): Commits | undefined
  /** Called for the first event after each `seal` or `drain`. */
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
  /** Its provider has gone. */
  unmounted?: boolean
  loadEnded: boolean
  pathname?: string
  /** In a navigation, the same client as the load's recorder has it. */
  parent?: ClientRecord
}

function holdsWhenLate({ type }: Draft<QueryEvent>): boolean {
  return type === 'use' || type === 'ignore' || type === 'personal'
}

/** Gathers one side of one audit. All costly work waits for `seal` or `drain`, off the app's path. */
export class Recorder {
  readonly options: RecorderOptions
  /** Kept for tests alone, where input ends the load of some clients and not of others. */
  readonly clients: ClientRecord[] = []
  /** Fetches that began during the load, and have not ended or are still rendering. */
  inFlight = 0
  lastEventAt = 0
  overflowed = false
  /** The probe's first problem, after which its events cannot be trusted to be complete. */
  problem: Problem | undefined
  /** Ends the load of every client, present and future. */
  loadEnded = false

  /** Where the server first read a key of each shape, which is the key less its ids. */
  readonly sitesByShape = new Map<string, Site>()
  readonly journal: Journal

  readonly #byCache = new WeakMap<object, ClientRecord>()
  readonly #queries = new Map<string, QueryCount>()
  // A render loop repeats itself without end, and its first rounds tell the whole story.
  readonly #mostPerQuery: number
  readonly #injected: InjectedScript | undefined
  #total = 0
  #clientCount = 0
  #requests = 0

  constructor(options: RecorderOptions) {
    this.options = options
    this.journal = new Journal(options)
    this.#mostPerQuery = options.side === 'browser' ? 24 : 500
    this.#injected = options.side === 'browser' ? getInjectedScript() : undefined
  }

  get queryCount(): number {
    return this.#queries.size
  }

  findClient(cache: object): ClientRecord | undefined {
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
    if (this.#hasRoom()) this.#add(client, Object.assign(draft, { client: client.id, at: this.#now() }))
  }

  /** Returns whether the event was kept. With a `mark`, only the first event to bear it is. */
  record(client: ClientRecord, query: Query, draft: Draft<QueryEvent>, mark?: string | number): boolean {
    if (this.#injected?.isReplaying) return false
    if (client.parent) client.parent.recorder.#recordLater(client.parent, query, draft, mark)
    let counted = this.#queries.get(query.queryHash)
    const always = draft.type === 'end' || draft.type === 'shown' || holdsWhenLate(draft)
    // After its load, a page may live for hours. Only a late read or an ending fetch can still change its audit.
    if (this.options.side === 'browser' && !this.isLoading(client) && !(always && counted)) return false
    if (!this.#hasRoom()) return false
    if (mark !== undefined && counted?.marks.includes(mark)) return false
    if (counted && counted.count >= this.#mostPerQuery && !always) return false
    const at = this.#now()
    if (!counted) {
      counted = { id: queryId(query.queryHash), count: 0, marks: [] }
      this.#queries.set(query.queryHash, counted)
      this.#add(client, { type: 'key', query: counted.id, client: client.id, at, key: [] }, query)
    }
    counted.count += 1
    if (mark !== undefined) counted.marks.push(mark)
    const event = Object.assign(draft, { query: counted.id, client: client.id, at })
    this.#add(client, event, query)
    this.#injected?.noteEvent(event, query)
    return true
  }

  /** Starts a new load on the same clients, in which every hook is recorded anew. */
  restart(): void {
    for (const client of this.clients) client.loadEnded = false
    for (const counted of this.#queries.values()) Object.assign(counted, { count: 0, marks: [] })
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

  /** Lets go of all that belongs to the app. */
  seal(): void {
    this.sitesByShape.clear()
    this.journal.seal()
  }

  /** Hands over the events so far. */
  drain(): ProbeEvent[] {
    this.seal()
    return this.journal.drain()
  }

  /** A navigation's events still matter to the load: any read withdraws an unused prefetch, and a test may expect a fetch. */
  #recordLater(client: ClientRecord, query: Query, draft: Draft<QueryEvent>, mark?: string | number): void {
    if (this.options.side === 'browser' && !this.#queries.has(query.queryHash)) return
    if (draft.type === 'read') this.record(client, query, { type: 'use' }, 'use')
    else if (this.options.side === 'test' || holdsWhenLate(draft))
      this.record(client, query, draft.type === 'fetch' ? { ...draft, duringLoad: false } : { ...draft }, mark)
  }

  #hasRoom(): boolean {
    this.overflowed = this.#total >= MOST_EVENTS
    return !this.overflowed
  }

  #now(): number {
    return (this.lastEventAt = this.options.now())
  }

  #add(client: ClientRecord, event: ProbeEvent, query?: Query): void {
    const isNews = this.journal.isSealed
    if (client.announcement) this.journal.add(client.announcement)
    client.announcement = undefined
    this.journal.add(event, query)
    this.#total += 1
    if (isNews) this.options.onActivity?.()
  }
}
