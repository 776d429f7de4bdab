import type { DataShape, QueryEvent, QueryKey, Site } from '../audit/events.ts'
import type { Query } from './library.ts'

export type Draft<Event> = Event extends { type: string } ? Omit<Event, 'client' | 'at' | 'query'> : never

/** Turns what the app lent into what may be kept and sent. */
export interface Sealer {
  key(key: unknown): QueryKey
  site(site: Site): Site
  code(queryFn: unknown): number
  shape(data: unknown): DataShape
}

// The steps of a sound query's life, in their order. It gets its data either by a fetch that ends, or by arriving.
const [KEY, PREFETCH, FETCH, DATA, READ] = [1, 2, 4, 8, 16]

// Most queries get one mark, and `push` would reserve room for seventeen.
const NO_MARKS: QueryRecord['marks'] = []

/**
 * All that one side saw of one query, updated in place. It holds the steps that nearly every query takes, so that
 * those need no event until someone asks for them. Any other step is refused, and kept as an event.
 */
export class QueryRecord {
  readonly id: string
  count = 0
  /** What was recorded already and would say nothing new. */
  marks: readonly (string | number)[] = NO_MARKS

  readonly #client: number
  /** The steps that it holds, and those of them that still hold an object of the app's. */
  #steps = KEY
  #unsealed = KEY

  #key: unknown
  readonly #keyAt: number

  #prefetchAt = 0
  #prefetchSite: Site | undefined
  #returnsData = false
  #prefetchStaleTime: number | undefined

  #fetchAt = 0
  /** The function, and once sealed its number. */
  #code: unknown

  #dataAt = 0
  /** The data, and once sealed its shape. */
  #data: unknown
  #updatedAt = 0
  /** Only data that arrived has one. */
  #age: number | undefined
  #instant: boolean | undefined
  #requests: number | undefined

  #readAt = 0
  #readSite: Site | undefined
  #suspends = false
  #readStaleTime: number | undefined
  #mounted: boolean | undefined
  #commits: number | undefined

  constructor(id: string, key: unknown, client: number, at: number) {
    this.id = id
    this.#key = key
    this.#client = client
    this.#keyAt = at
  }

  /** Returns whether the step was a usual one, and is now held. */
  take(draft: Draft<QueryEvent>, query: Query, client: number, at: number): boolean {
    if (client !== this.#client) return false
    switch (draft.type) {
      case 'prefetch':
        if (draft.infinite || draft.updatedAt !== 0 || !this.#advance(PREFETCH)) return false
        this.#prefetchAt = at
        this.#prefetchSite = draft.site
        this.#returnsData = draft.returnsData
        this.#prefetchStaleTime = draft.staleTime
        return true
      case 'fetch':
        if (draft.by !== 'app' || !draft.duringLoad || !this.#advance(FETCH)) return false
        this.#fetchAt = at
        this.#code = query.options.queryFn
        return true
      case 'end':
        if (draft.error !== undefined || draft.cancelled || !this.#takeData(query, draft.updatedAt, at)) return false
        this.#age = undefined
        this.#instant = draft.instant
        this.#requests = draft.requests
        return true
      case 'arrive':
        if (draft.streamed || !this.#takeData(query, draft.updatedAt, at)) return false
        this.#age = draft.age
        return true
      case 'read':
        if (!draft.enabled || draft.infinite || draft.data !== 'other' || draft.fetching) return false
        if (draft.updatedAt !== this.#updatedAt || !this.#advance(READ)) return false
        this.#readAt = at
        this.#readSite = draft.site
        this.#suspends = draft.suspends
        this.#readStaleTime = draft.staleTime
        this.#mounted = draft.mounted
        this.#commits = draft.commits
        return true
      default:
        return false
    }
  }

  seal(sealer: Sealer): void {
    const steps = this.#unsealed
    this.#unsealed = 0
    if (steps & KEY) this.#key = sealer.key(this.#key)
    if (steps & PREFETCH) this.#prefetchSite &&= sealer.site(this.#prefetchSite)
    if (steps & FETCH) this.#code = sealer.code(this.#code)
    if (steps & DATA) this.#data = sealer.shape(this.#data)
    if (steps & READ) this.#readSite &&= sealer.site(this.#readSite)
  }

  /** Gives up the earliest step that it holds, which must be sealed. */
  nextEvent(): QueryEvent {
    const step = this.#steps & -this.#steps
    this.#steps -= step
    const [query, client, updatedAt] = [this.id, this.#client, this.#updatedAt]
    if (step === KEY) return { type: 'key', query, client, at: this.#keyAt, key: this.#key as QueryKey }
    if (step === PREFETCH) {
      const [at, site, returnsData] = [this.#prefetchAt, this.#prefetchSite, this.#returnsData]
      const staleTime = this.#prefetchStaleTime
      this.#prefetchSite = undefined
      return { type: 'prefetch', query, client, at, site, infinite: false, returnsData, staleTime, updatedAt: 0 }
    }
    if (step === FETCH) {
      const [at, code] = [this.#fetchAt, this.#code as number]
      return { type: 'fetch', query, client, at, by: 'app', duringLoad: true, infinite: false, code }
    }
    if (step === DATA) {
      const [at, shape, age] = [this.#dataAt, this.#data as DataShape, this.#age]
      return age === undefined
        ? { type: 'end', query, client, at, updatedAt, instant: this.#instant, requests: this.#requests, shape }
        : { type: 'arrive', query, client, at, updatedAt, age, streamed: false, shape }
    }
    const site = this.#readSite
    this.#readSite = undefined
    return {
      type: 'read',
      query,
      client,
      at: this.#readAt,
      site,
      enabled: true,
      suspends: this.#suspends,
      infinite: false,
      data: 'other',
      fetching: false,
      staleTime: this.#readStaleTime,
      updatedAt,
      mounted: this.#mounted,
      commits: this.#commits,
    }
  }

  #takeData({ state }: Query, updatedAt: number, at: number): boolean {
    if (!this.#advance(DATA)) return false
    this.#dataAt = at
    this.#data = state.data
    this.#updatedAt = updatedAt
    return true
  }

  /** Steps are given up in their usual order, so none may follow a later one. */
  #advance(step: number): boolean {
    if (this.#steps >= step) return false
    this.#steps |= step
    this.#unsealed |= step
    return true
  }
}
