import type { Library, Site, Problem, ReadEvent, ResetEvent, ShownEvent } from '../../core/events.ts'
import { ADAPTERS, type Adapter } from './adapters.ts'
import type { Cache, Client, Observer, Options, Query } from './library.ts'
import type { ClientRecord, Recorder } from './recorder.ts'
import type { RequestLog, RequestWatch } from './sent-requests.ts'
import { createTags } from './tags.ts'

export type Shown = Pick<ShownEvent, 'impact' | 'region'>

/** Called as data is about to render. It reports once, when that has changed the page or has not. */
export type WatchArrival = (query: Query, suspends: boolean, report: (shown: Shown) => void) => void

/** What differs between the places where the probe runs: a server, a page, a test. */
export interface Host {
  /** The recorder of the request, page or test that is using this cache now. */
  recorderFor(cache: object): Recorder | undefined
  requests?: RequestWatch
  watchArrival?: WatchArrival
  onCacheCreated?(cache: object): void
  onProblem(problem: Problem): void
  wrapExport?(name: string, original: (...args: unknown[]) => unknown): unknown
}

export interface CacheTrack {
  /** Where the cache, and so its client, was created. */
  site?: Site
  /** Some recorder has seen it. A second one on the server means that requests share it. */
  seen?: boolean
  client?: Client
}

export interface PendingFetch {
  client: ClientRecord
  streamed: boolean
  /** A load fetch of a query with no data, whose end can start a waterfall. */
  cold: boolean
  /** What the query held as the fetch began. */
  data: unknown
  holdsLoad: boolean
  log: RequestLog
  isSameTask?(): boolean
}

export interface QueryTrack {
  cache: Cache
  updatedAt: number
  pending?: PendingFetch
  /** A cold fetch has ended, and no hook has rendered its data yet. */
  justLoaded?: boolean
  /** A reset has hit it during the load, so its next fetch matters whoever starts it. */
  wasReset?: boolean
}

/** One hook call, followed through its observer. */
export interface Hook {
  client: ClientRecord | undefined
  site?: Site
  hash?: string
  /** The `enabled` option of the last read, or `NaN` when every render needs a look. */
  settledOn: unknown
  options?: Options
  mounted?: boolean
  /** Corrects its first read, once it is known where it has mounted. */
  onMount?(): void
  /** Its last fetch of a query with no data, and how many answers in a row it had dropped by then. */
  fetched?: { query: Query; round: number }
  /** Its last read, while that had no data and the hook may yet turn out to wait for it. */
  emptyRead?: Pick<ReadEvent, 'suspends' | 'fetching' | 'commits'>
}

export type Reset = Pick<ResetEvent, 'type' | 'site'>

export interface ImperativeCall {
  method: string
  site?: Site
  query?: Query
}

/** The probe's state for one copy of the library. */
export class Context {
  readonly caches = createTags<object, CacheTrack>()
  readonly queries = createTags<Query, QueryTrack>()
  readonly hooks = createTags<Observer, Hook>()
  /** `useQueries` renders a new row with one observer, and mounts it with another that has the same options object. */
  readonly hooksByOptions = createTags<Options, Hook>()
  /** What the app wrote for `staleTime`, by the options object in which Suspense overwrites it. */
  readonly writtenStaleTimes = createTags<Options, { staleTime: unknown }>()
  /** The observer or client method that is running, and so is the cause of a fetch that starts now. */
  observer: Observer | undefined
  call: ImperativeCall | undefined
  /** The reset that is running. A deliberate one is no fault, nor is anything that it calls. */
  reset: Reset | 'deliberate' | undefined
  /** The queries whose arrival is being rendered right now. */
  rendering: string[] = []
  /** The cache is being listed for a reason that is known. */
  listing = false

  readonly host: Host
  readonly library: Library

  constructor(host: Host, library: Library) {
    this.host = host
    this.library = library
  }

  get adapter(): Adapter {
    return ADAPTERS[this.library.adapter]
  }

  /** The client as the audit that is under way has it: the load's, or after that a navigation's. */
  clientFor(cache: object): ClientRecord | undefined {
    return this.current(this.loadClientFor(cache))
  }

  current(client: ClientRecord | undefined): ClientRecord | undefined {
    const next = client?.recorder.options.next
    if (!next || client.recorder.isLoading(client)) return client
    const recorder = next()
    return (
      recorder.findClient(client) ??
      recorder.addClient(client, { type: 'client', library: this.library, reused: false }, client)
    )
  }

  loadClientFor(cache: object): ClientRecord | undefined {
    const recorder = this.host.recorderFor(cache)
    if (!recorder) return undefined
    const known = recorder.findClient(cache)
    if (known) return known
    let track = this.caches.get(cache)
    if (!track) this.caches.set(cache, (track = {}))
    const reused = recorder.options.side === 'server' && track.seen === true
    track.seen = true
    return recorder.addClient(cache, { type: 'client', library: this.library, site: track.site, reused })
  }

  findQueryClient(query: Query): ClientRecord | undefined {
    const track = this.queries.get(query)
    return track && this.clientFor(track.cache)
  }

  noteMeta(client: ClientRecord, query: Query, options: Options | undefined): void {
    const type = options?.meta?.prefetchGuard
    if (type === 'ignore' || type === 'personal') client.recorder.record(client, query, { type }, type)
  }

  whileListing<Result>(list: () => Result): Result {
    const { listing } = this
    this.listing = true
    try {
      return list()
    } finally {
      this.listing = listing
    }
  }

  /** Runs the probe's own work so that no fault in it can reach the app. */
  safely<Result>(work: () => Result): Result | undefined {
    try {
      return work()
    } catch (error) {
      this.host.onProblem(toProblem(error))
      return undefined
    }
  }
}

export function toProblem(error: unknown): Problem {
  return { kind: 'fault', detail: error instanceof Error ? (error.stack ?? error.message) : String(error) }
}
