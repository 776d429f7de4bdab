// What the probe sees. Events hold keys, sizes and the paths of types, never query data.
// Code that runs in the app imports only the types, which keeps valibot out of it.
import * as v from 'valibot'
import { KEY_LIMITS } from './keys/limits.ts'
import { amount, flag, id, list, text } from './schemas.ts'

export type Json = null | boolean | number | string | readonly Json[] | { readonly [field: string]: Json }
export type QueryKey = readonly Json[]

function isWithinKeyLimits(key: unknown): boolean {
  let left = KEY_LIMITS.values + 1
  function fits(value: unknown, depth: number): boolean {
    if ((left -= 1) < 0 || depth > KEY_LIMITS.depth + 1) return false
    if (typeof value === 'string') return value.length <= KEY_LIMITS.text + 1
    if (typeof value !== 'object' || value === null) return true
    return Object.entries(value).every(([field, inner]) => field.length <= KEY_LIMITS.text && fits(inner, depth + 1))
  }
  return Array.isArray(key) && fits(key, 0)
}

const SiteSchema = v.object({ stack: v.optional(text(50_000)) })

const LibrarySchema = v.object({
  adapter: v.picklist(['react', 'preact', 'solid', 'svelte', 'vue']),
  major: v.picklist([2, 3, 4, 5]),
  /** Whether `queryClient.query` has replaced `prefetchQuery`. */
  hasQueryMethod: v.boolean(),
  /** Whether `dehydrate` takes `serializeData`. */
  hasSerializeData: v.boolean(),
  /** Which of the names that advice may use it exports. */
  exports: list(text(100), 100),
})

const DataShapeSchema = v.object({
  /** Size as JSON. Absent when the data has no JSON form. */
  bytes: v.optional(amount),
  /** The path and type of each value that JSON does not carry. Absent when the data was not seen whole. */
  types: v.optional(list(v.tuple([text(5000), text(200)]), 100)),
  /** The path and bytes of the largest fields of oversized data. */
  heaviest: v.optional(list(v.tuple([text(5000), amount]), 10)),
  /** It holds what no serializer could carry, such as a module or a function. */
  unsendable: flag,
})

const SentRequestSchema = v.object({
  /** In capitals. */
  method: text(20),
  /** In a page, it has no origin if that is the page's own. */
  url: text(2000),
  /** A digest, of the empty text for no body. Absent when the body could not be read. */
  body: v.optional(id),
  /** A digest of those headers that may choose the answer. */
  headers: v.optional(id),
  /** It has an `Authorization` header, or asks for cookies to be sent. */
  hasCredentials: flag,
})

const site = v.optional(SiteSchema)
const shape = v.optional(DataShapeSchema)
const onClient = {
  client: amount,
  /** Milliseconds since this side's own start. The two sides share no clock. */
  at: amount,
}
const onQuery = {
  ...onClient,
  /** The library's hash of the key, so the app's own hash function decides which keys are the same. */
  query: id,
}

export const ProbeEventSchema = v.variant('type', [
  v.object({ type: v.literal('key'), ...onQuery, key: v.custom<QueryKey>(isWithinKeyLimits) }),
  // A hook rendered with this query.
  v.object({
    type: v.literal('read'),
    ...onQuery,
    site,
    enabled: v.boolean(),
    suspends: v.boolean(),
    infinite: v.boolean(),
    data: v.picklist(['none', 'pages', 'other']),
    fetching: v.boolean(),
    staleTime: v.optional(amount),
    updatedAt: amount,
    /** The query holds an error, which the hook shows and does not retry. */
    showsError: flag,
    /** The hook had mounted before this render, with another key or other options. */
    mounted: flag,
    /** In the browser, how often the document has changed since the route's content first showed. */
    commits: v.optional(amount),
    /** The queries whose arrival from the network caused this render. */
    after: v.optional(list(id, 100)),
    /** Its key was made from the data of one of those. */
    keyFromResult: flag,
  }),
  // Data entered the cache by hydration or a stream. Persisters hydrate too.
  v.object({
    type: v.literal('arrive'),
    ...onQuery,
    updatedAt: amount,
    /** How old the data was on arrival, in milliseconds. */
    age: amount,
    streamed: v.boolean(),
    /** The query function ran again, and the page held its answer. */
    replayed: flag,
    shape,
  }),
  v.object({
    type: v.literal('fetch'),
    ...onQuery,
    /** `library` covers focus, polling, invalidation and `refetch`. A `stream` makes no request. */
    by: v.picklist(['hook', 'app', 'library', 'stream']),
    /** Whether it began before the first input or navigation. */
    duringLoad: v.boolean(),
    site,
    infinite: v.boolean(),
    /** As the app wrote it, before Suspense raised it. */
    staleTime: v.optional(amount),
    /** The same number for query functions that have the same source text, within one side. */
    code: v.optional(amount),
    /** The hook's last query, whose answer caused the render that changed the key, and so was never read. */
    follows: v.optional(id),
    /** The client has a default `staleTime`, which the hook's options replace with `undefined`. */
    dropsStaleTime: flag,
    /** The hook has `refetchOnMount: false`. */
    keepsData: flag,
    /** The hook found an error in the cache, and asked again as it mounted. */
    retriesError: v.optional(v.picklist(['by-default', 'on-purpose'])),
    /** The data that the query already had. `deliberate` means that the app asked for this refetch. */
    cached: v.optional(v.object({ updatedAt: amount, initial: v.boolean(), deliberate: v.boolean() })),
  }),
  v.object({
    type: v.literal('end'),
    ...onQuery,
    updatedAt: amount,
    error: v.optional(text(2000)),
    cancelled: flag,
    /** In a page, it succeeded in the task that started it, and so waited on no request or timer. */
    instant: flag,
    /** In a page's load, the app's own call ended and no request had gone out for it. */
    madeNoRequest: flag,
    /** The HTTP requests that this side began, for whichever fetch, since the last end. Absent for none, or where unseen. */
    requests: v.optional(amount),
    /** The HTTP requests that are known to be this fetch's own. Absent or empty where none is, as in a batch or a test. */
    sent: v.optional(list(SentRequestSchema, 20)),
    /** In a page, how long the fetch waited for the main thread with no request out, as while the page hydrates. */
    stalled: v.optional(amount),
    shape,
  }),
  // In a page, the data of a fetch has rendered.
  v.object({
    type: v.literal('shown'),
    ...onQuery,
    /** Absent where it could not be told. */
    impact: v.optional(v.picklist(['visible', 'offscreen', 'none'])),
    /** The page's number for the nodes that changed. */
    region: v.optional(amount),
  }),
  // `setQueryData` wrote the query.
  v.object({ type: v.literal('seed'), ...onQuery, updatedAt: amount }),
  v.object({
    /**
     * - `fail`: an attempt failed, and will be retried
     * - `use`: read without a hook
     * - `ignore`: opted out through `meta`
     * - `personal`: marked as personal through `meta`
     * - `collect`: evicted after its `gcTime`
     */
    type: v.picklist(['fail', 'use', 'ignore', 'personal', 'collect']),
    ...onQuery,
    /** For `fail`. */
    error: v.optional(text(2000)),
  }),
  // During the load, a call dropped the query's data, or invalidated it along with every other query.
  v.object({ type: v.picklist(['drop', 'invalidate']), ...onQuery, site }),
  // A call of `prefetchQuery`, `query` or one of their relatives, whether or not it had to fetch.
  v.object({
    type: v.literal('prefetch'),
    ...onQuery,
    site,
    infinite: v.boolean(),
    /** False for `prefetchQuery`, which resolves to nothing. */
    returnsData: v.boolean(),
    /** Only one that the call itself gave, and not the client's default. */
    staleTime: v.optional(amount),
    /** When the data that was already cached was fetched, or 0. */
    updatedAt: amount,
  }),
  // The client's provider or one of its hooks was committed.
  v.object({ type: v.literal('mount'), ...onClient }),
  v.object({
    type: v.literal('client'),
    ...onClient,
    library: LibrarySchema,
    site,
    /** An earlier server request used this client. */
    reused: v.boolean(),
  }),
  v.object({
    type: v.literal('dehydrate'),
    ...onClient,
    /** Absent when the cache was listed by code that is out of sight, such as a framework's. */
    queries: v.optional(v.array(id)),
    site,
    /** That code also listens to the cache, as a framework does in order to stream what ends later. */
    streams: flag,
  }),
])

export const ProblemSchema = v.object({
  kind: v.picklist(['fault', 'unsupported', 'unknown-adapter']),
  detail: text(50_000),
})

/** A call site. Its stack may be a lazy getter, so read it only for a finding. */
export type Site = Readonly<v.InferOutput<typeof SiteSchema>>
/** The installed query library, as far as a fix's wording depends on it. */
export type Library = v.InferOutput<typeof LibrarySchema>
export type SentRequest = v.InferOutput<typeof SentRequestSchema>
export type DataShape = v.InferOutput<typeof DataShapeSchema>
/** Something that kept the probe from seeing all. */
export type Problem = v.InferOutput<typeof ProblemSchema>

export type ProbeEvent = v.InferOutput<typeof ProbeEventSchema>
export type QueryEvent = Extract<ProbeEvent, { query: string }>

/** The member of `ProbeEvent` whose `type` can be `Type`. */
type EventWithType<Type, Event = ProbeEvent> = Event extends ProbeEvent
  ? Type extends Event['type']
    ? Event
    : never
  : never

export type ClientEvent = EventWithType<'client'>
export type MountEvent = EventWithType<'mount'>
export type DehydrateEvent = EventWithType<'dehydrate'>
export type PrefetchEvent = EventWithType<'prefetch'>
export type ReadEvent = EventWithType<'read'>
export type FetchEvent = EventWithType<'fetch'>
export type EndEvent = EventWithType<'end'>
export type ArriveEvent = EventWithType<'arrive'>
export type ShownEvent = EventWithType<'shown'>
export type SeedEvent = EventWithType<'seed'>
export type ResetEvent = EventWithType<'drop'>
export type MarkEvent = EventWithType<'fail'>
