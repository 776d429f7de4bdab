// The little of TanStack Query that the probe touches, in the form that versions 3 to 5 share.
import type { Library } from '../../core/events.ts'

export interface Options {
  queryKey?: unknown
  queryHash?: string
  queryFn?: unknown
  enabled?: unknown
  subscribed?: boolean
  suspense?: boolean
  staleTime?: unknown
  refetchOnMount?: unknown
  retryOnMount?: unknown
  initialData?: unknown
  meta?: { prefetchGuard?: unknown }
  persister?: (run: (...args: unknown[]) => unknown, ...rest: unknown[]) => unknown
  _type?: string
  experimental_prefetchInRender?: boolean
  notifyOnChangeProps?: unknown
}

export interface QueryState {
  status: string
  data: unknown
  dataUpdatedAt: number
  dataUpdateCount: number
  isInvalidated: boolean
  fetchStatus?: 'fetching' | 'paused' | 'idle'
  /** Version 3's `fetchStatus`. */
  isFetching?: boolean
}

export interface Query {
  queryKey: unknown
  queryHash: string
  options: Options
  state: QueryState
  fetch(options?: Options, fetchOptions?: { initialPromise?: unknown }): unknown
  optionalRemove(): void
  addObserver(observer: Observer): void
}

export interface CacheEvent {
  type: string
  query: Query
  action?: { type: string; manual?: boolean; error?: unknown; state?: Partial<QueryState> }
}

export interface Cache {
  build(client: Client, options: Options & { gcTime?: number; cacheTime?: number }, state?: unknown): Query
  get(hash: string | undefined): Query | undefined
  getAll(): Query[]
  find(...filters: unknown[]): Query | undefined
  findAll(...filters: unknown[]): Query[]
  clear(): void
  hasListeners(): boolean
  notify(event: CacheEvent): void
}

export interface Client {
  getQueryCache(): Cache
  getMutationCache(): { getAll(): unknown[] }
  defaultQueryOptions(options: Options): Options
  getDefaultOptions(): { queries?: Options }
  mount(): void
  unmount(): void
  getQueryData(key: unknown): unknown
  getQueryState(key: unknown): unknown
  getQueriesData(filters: unknown): [key: unknown, data: unknown][]
}

/** The client's methods that fetch a query, in any version. */
export const FETCHING_METHODS = new Set([
  'query',
  'fetchQuery',
  'prefetchQuery',
  'ensureQueryData',
  'infiniteQuery',
  'fetchInfiniteQuery',
  'prefetchInfiniteQuery',
  'ensureInfiniteQueryData',
])

export interface Observer {
  options: Options
  getCurrentQuery(): Query
  getOptimisticResult(options: Options): unknown
  fetchOptimistic(options: Options): unknown
  setOptions(options: Options, notifyOptions?: unknown): void
  onSubscribe(): void
  trackProp?(name: string): void
}

export interface Prototypes {
  client: Client
  cache: Cache
  query: Query
  observer: Observer
}

export type Exports = Record<string, unknown>

/** Vue's and Solid's classes extend the core's, where the work is done. */
function basePrototype<Instance extends object>(instance: Instance, method: keyof Instance): Instance {
  let base = instance
  for (let next = Object.getPrototypeOf(base); next && method in next; next = Object.getPrototypeOf(next)) base = next
  return base
}

// Vitest throws when code reads an export that a mock factory left out.
function exported(exports: Exports, name: string): unknown {
  return name in exports ? exports[name] : undefined
}

export function isMock(value: unknown): boolean {
  return typeof value === 'function' && '_isMockFunction' in value
}

function isClassWith(value: unknown, method: string): boolean {
  return typeof value === 'function' && typeof value.prototype?.[method] === 'function'
}

/** Finds the prototypes behind a module's exports. A test may have mocked them away. */
export function findPrototypes(exports: Exports): Prototypes | 'mocked' | 'unsupported' {
  const QueryClient = exported(exports, 'QueryClient')
  const QueryObserver = exported(exports, 'QueryObserver')
  // Versions 1 and 2 had a cache but no client.
  if (exported(exports, 'makeQueryCache')) return 'unsupported'
  if (!QueryClient || !QueryObserver || isMock(QueryClient) || isMock(QueryObserver)) return 'mocked'
  if (!isClassWith(QueryObserver, 'getOptimisticResult')) return 'unsupported'
  if (!isClassWith(QueryClient, 'getQueryCache')) return 'mocked'

  // Version 3 does not export `Query`, so every version gets it from an instance.
  const client = new (QueryClient as new () => Client)()
  const cache = client.getQueryCache()
  const query = cache.build(client, { queryKey: [], gcTime: Infinity, cacheTime: Infinity })
  return {
    client: basePrototype(client, 'getQueryCache'),
    cache: basePrototype(cache, 'build'),
    query: basePrototype(query, 'fetch'),
    observer: (QueryObserver as { prototype: Observer }).prototype,
  }
}

/** The exports that advice may name. */
const ADVISED = [
  'Hydrate',
  'HydrationBoundary',
  'infiniteQueryOptions',
  'isServer',
  'noop',
  'queryOptions',
  'useSuspenseInfiniteQuery',
  'useSuspenseQuery',
]

export function describeLibrary(client: Client): Library {
  const major = 'executeMutation' in client ? 3 : 'getLogger' in client ? 4 : 5
  return { adapter: 'react', major, hasQueryMethod: 'query' in client, hasSerializeData: false, exports: [] }
}

/** Adds what a module's exports tell. A library's core, its adapter and a barrel each tell a part. */
export function learnFrom(exports: Exports, library: Library): void {
  library.exports = ADVISED.filter((name) => name in exports || library.exports.includes(name))
  const dehydrate = exported(exports, 'dehydrate')
  if (library.major < 5 || library.hasSerializeData || typeof dehydrate !== 'function' || isMock(dehydrate)) return
  // No export gives the option away, so a stand-in for a client asks for it.
  const serializeData = (): boolean => (library.hasSerializeData = true)
  const sentQuery = (...items: unknown[]): unknown => ({ getAll: () => items })
  dehydrate({
    getDefaultOptions: () => ({ dehydrate: { serializeData } }),
    getMutationCache: () => sentQuery(),
    getQueryCache: () => sentQuery({ state: { status: 'success', data: 0 } }),
  })
}

export function isFetching({ state }: Query): boolean {
  return state.fetchStatus ? state.fetchStatus === 'fetching' : state.isFetching === true
}

/** Several options may be a function of the query. */
export function resolveOption(option: unknown, query: Query): unknown {
  return typeof option === 'function' ? option(query) : option
}

/** A function is left uncalled, as it may have effects. `Infinity` would not survive JSON. */
export function plainStaleTime(option: unknown): number | undefined {
  if (option === 'static') return Number.MAX_SAFE_INTEGER
  return typeof option === 'number' ? Math.min(option, Number.MAX_SAFE_INTEGER) : undefined
}

const LONGEST_ERROR = 2000

export function errorText(error: unknown): string {
  const message = typeof error === 'object' && error !== null && 'message' in error ? error.message : error
  if (typeof message !== 'object' || message === null) return String(message).slice(0, LONGEST_ERROR)
  // A thrown `Response` has a status. Its other fields may be data.
  return 'status' in message && typeof message.status === 'number'
    ? `status ${message.status}`
    : 'an object that is not an Error'
}
