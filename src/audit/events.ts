// What the probe sees. Events hold keys, sizes and the paths of types, never query data.

export type Json = null | boolean | number | string | readonly Json[] | { readonly [field: string]: Json }
export type QueryKey = readonly Json[]

/** A call site. Its stack may be a lazy getter, so read it only for a finding. */
export interface Site {
  readonly stack?: string
}

/** The installed query library, as far as a fix's wording depends on it. */
export interface Library {
  adapter: 'react' | 'preact' | 'solid' | 'svelte' | 'vue'
  major: 2 | 3 | 4 | 5
  /** Whether `queryClient.query` has replaced `prefetchQuery`. */
  hasQueryMethod: boolean
  /** Whether `dehydrate` takes `serializeData`. */
  hasSerializeData: boolean
  /** Which of the names that advice may use it exports. */
  exports: string[]
}

export interface DataShape {
  /** Size as JSON. Absent when the data has no JSON form. */
  bytes?: number
  /** Paths of the values that JSON does not carry, each with its type. Absent when the data was not seen whole. */
  types?: [path: string, type: string][]
  /** The largest fields of oversized data. */
  heaviest?: [path: string, bytes: number][]
  /** It holds what no serializer could carry, such as a module or a function. */
  unsendable?: boolean
}

interface OnClient {
  client: number
  /** Milliseconds since this side's own start. The two sides share no clock. */
  at: number
}

interface OnQuery extends OnClient {
  /** The library's hash of the key, so the app's own hash function decides which keys are the same. */
  query: string
}

export interface ClientEvent extends OnClient {
  type: 'client'
  library: Library
  site?: Site
  /** An earlier server request used this client. */
  reused: boolean
}

/** The client's provider or one of its hooks was committed. */
export interface MountEvent extends OnClient {
  type: 'mount'
}

export interface DehydrateEvent extends OnClient {
  type: 'dehydrate'
  /** Absent when the cache was listed by code that is out of sight, such as a framework's. */
  queries?: string[]
  site?: Site
  /** That code also listens to the cache, as a framework does in order to stream what ends later. */
  streams?: boolean
}

export interface KeyEvent extends OnQuery {
  type: 'key'
  key: QueryKey
}

/** A call of `prefetchQuery`, `query` or one of their relatives, whether or not it had to fetch. */
export interface PrefetchEvent extends OnQuery {
  type: 'prefetch'
  site?: Site
  infinite: boolean
  /** False for `prefetchQuery`, which resolves to nothing. */
  returnsData: boolean
  /** Only one that the call itself gave, and not the client's default. */
  staleTime?: number
  /** When the data that was already cached was fetched, or 0. */
  updatedAt: number
}

/** A hook rendered with this query. */
export interface ReadEvent extends OnQuery {
  type: 'read'
  site?: Site
  enabled: boolean
  suspends: boolean
  infinite: boolean
  data: 'none' | 'pages' | 'other'
  fetching: boolean
  staleTime?: number
  updatedAt: number
  /** The hook had mounted before this render, with another key or other options. */
  mounted?: boolean
  /** In the browser, how often the document has changed since the route's content first showed. */
  commits?: number
  /** The queries whose arrival from the network caused this render. */
  after?: string[]
  /** Its key was made from the data of one of those. */
  keyFromResult?: boolean
}

export interface FetchEvent extends OnQuery {
  type: 'fetch'
  /** `library` covers focus, polling, invalidation and `refetch`. A `stream` makes no request. */
  by: 'hook' | 'app' | 'library' | 'stream'
  /** Whether it began before the first input or navigation. */
  duringLoad: boolean
  site?: Site
  infinite: boolean
  /** As the app wrote it, before Suspense raised it. */
  staleTime?: number
  /** The same number for query functions that have the same source text, within one side. */
  code?: number
  /** The hook has `refetchOnMount: false`. */
  keepsData?: boolean
  /** The hook found an error in the cache, and asked again as it mounted. */
  retriesError?: 'by-default' | 'on-purpose'
  /** The data that the query already had. `deliberate` means that the app asked for this refetch. */
  cached?: { updatedAt: number; initial: boolean; deliberate: boolean }
}

export interface EndEvent extends OnQuery {
  type: 'end'
  updatedAt: number
  error?: string
  cancelled?: boolean
  /** In a page, it succeeded in the task that started it, and so waited on no request or timer. */
  instant?: boolean
  /** In a page's load, the app's own call ended and no request had gone out for it. */
  madeNoRequest?: boolean
  /** The HTTP requests that this side began, for whichever fetch, since the last end. Absent for none, or where unseen. */
  requests?: number
  /** In a page, how long the fetch waited for the main thread with no request out, as while the page hydrates. */
  stalled?: number
  shape?: DataShape
}

/** Data entered the cache by hydration or a stream. Persisters hydrate too. */
export interface ArriveEvent extends OnQuery {
  type: 'arrive'
  updatedAt: number
  /** How old the data was on arrival, in milliseconds. */
  age: number
  streamed: boolean
  /** The query function ran again, and the page held its answer. */
  replayed?: boolean
  shape?: DataShape
}

/** `setQueryData` wrote the query. */
export interface SeedEvent extends OnQuery {
  type: 'seed'
  updatedAt: number
}

/** During the load, a call dropped the query's data, or invalidated it along with every other query. */
export interface SweepEvent extends OnQuery {
  type: 'drop' | 'invalidate'
  site?: Site
}

/**
 * - `fail`: an attempt failed, and will be retried
 * - `use`: read without a hook
 * - `ignore`: opted out through `meta`
 * - `personal`: marked as personal through `meta`
 * - `collect`: evicted after its `gcTime`
 * - `unshown`: a component took the data that it had fetched, and nothing in the document changed
 */
export interface MarkEvent extends OnQuery {
  type: 'fail' | 'use' | 'ignore' | 'personal' | 'collect' | 'unshown'
}

export type QueryEvent =
  | KeyEvent
  | PrefetchEvent
  | ReadEvent
  | FetchEvent
  | EndEvent
  | ArriveEvent
  | SeedEvent
  | SweepEvent
  | MarkEvent
export type ProbeEvent = ClientEvent | MountEvent | DehydrateEvent | QueryEvent

/** Something that kept the probe from seeing all. */
export interface Problem {
  kind: 'fault' | 'unsupported' | 'unknown-adapter'
  detail: string
}
