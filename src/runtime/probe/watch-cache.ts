import type { Context, PendingFetch, QueryTrack } from './context.ts'
import { errorText, isFetching, type Cache, type CacheEvent, type Query } from './library.ts'
import type { ClientRecord } from './recorder.ts'
import { captureSite } from './site.ts'

// Taken before a test can fake it.
const { setTimeout: realSetTimeout } = globalThis

function recordArrival(
  context: Context,
  query: Query,
  streamed: boolean,
  client = context.findQueryClient(query),
): void {
  // `broadcastQueryClient` copies another tab's data in.
  if (typeof BroadcastChannel === 'function' && globalThis.window?.event?.target instanceof BroadcastChannel) return
  const updatedAt = query.state.dataUpdatedAt
  if (!client) return
  // Next.js aborts a prerender that reads `Date`.
  const now = client.recorder.options.side === 'server' ? performance.timeOrigin + performance.now() : Date.now()
  if (!client.recorder.record(client, query, { type: 'arrive', updatedAt, age: now - updatedAt, streamed })) return
  context.noteMeta(client, query, query.options)
}

export function adoptQuery(context: Context, cache: Cache, query: Query): void {
  const { data, dataUpdatedAt, dataUpdateCount } = query.state
  context.queries.set(query, { cache, updatedAt: dataUpdatedAt })
  // A query is born with data through `initialData` or hydration. A streamed one has never been updated.
  if (data !== undefined && (dataUpdateCount > 0 || query.options.initialData === undefined)) {
    recordArrival(context, query, dataUpdateCount === 0)
  }
}

/** Marks the queries whose data is being rendered, until `close` runs. A hook that starts meanwhile was waiting for them. */
export function openRendering(context: Context, query: Query, close: (callback: () => void) => unknown): void {
  if (context.rendering.push(query.queryHash) === 1) close(() => (context.rendering = []))
}

/** Records what a query's data changes on the page. Until then, the load is not over. */
export function recordShown({ host }: Context, client: ClientRecord, query: Query, suspends: boolean): void {
  const { recorder } = client
  if (!host.watchArrival || !recorder.isLoading(client)) return
  recorder.inFlight += 1
  host.watchArrival(query, suspends, (shown) => {
    recorder.inFlight -= 1
    recorder.record(client, query, { type: 'shown', ...shown })
  })
}

function endFetch(
  context: Context,
  query: Query,
  track: QueryTrack,
  pending: PendingFetch,
  action: CacheEvent['action'],
): void {
  const { client } = pending
  track.pending = undefined
  if (pending.holdsLoad) client.recorder.inFlight -= 1
  const error = action?.type === 'error' ? errorText(action.error) : undefined
  const succeeded = action?.type === 'success'
  // Before version 5, a cancellation is an error that asks to be reverted.
  const cancelled = (!succeeded && (error === undefined || Object(action?.error).revert === true)) || undefined
  const instant = (succeeded && !action.manual && pending.isSameTask?.()) || undefined
  const updatedAt = query.state.dataUpdatedAt
  client.recorder.record(client, query, {
    type: 'end',
    updatedAt,
    error: cancelled ? undefined : error,
    cancelled,
    instant,
    requests: client.recorder.takeRequests(),
    sent: context.host.requests?.close(pending.log),
  })
  if (!succeeded) return
  if (pending.streamed) recordArrival(context, query, true, client)
  else if (pending.data === query.state.data && context.host.watchArrival)
    client.recorder.record(client, query, { type: 'shown', impact: 'none' })
  else if (pending.data !== undefined || (pending.cold && !context.adapter.rerenders))
    recordShown(context, client, query, false)
  if (!pending.cold) return
  // React renders the data in a later task, where the hook notices it. Vue and Solid react within this one.
  if (context.adapter.rerenders) track.justLoaded = true
  else openRendering(context, query, realSetTimeout)
}

function onUpdate(context: Context, { query, action }: CacheEvent, track: QueryTrack): void {
  const { pending } = track
  const { data, dataUpdatedAt, dataUpdateCount } = query.state
  // Cancelling also sets the state, to an older one, and `initialData` sets only a part of it.
  if (
    action?.type === 'setState' &&
    action.state?.dataUpdateCount !== undefined &&
    data !== undefined &&
    dataUpdatedAt > track.updatedAt
  ) {
    recordArrival(context, query, dataUpdateCount === 0)
  }
  track.updatedAt = dataUpdatedAt
  if (pending && action?.type === 'failed')
    pending.client.recorder.record(pending.client, query, { type: 'fail', error: errorText(action.error) })
  // `streamedQuery` fetches for as long as its stream is open, so its first data ends the wait.
  if (
    pending &&
    (!isFetching(query) ||
      (action?.manual && pending.data === undefined && pending.client.recorder.options.side === 'browser'))
  ) {
    endFetch(context, query, track, pending, action)
  } else if (action?.type === 'success' && (action.manual ?? (context.library.major === 3 && !pending))) {
    const client = context.clientFor(track.cache)
    client?.recorder.record(
      client,
      query,
      { type: 'seed', updatedAt: dataUpdatedAt },
      client.recorder.options.side === 'browser' ? 'seed' : undefined,
    )
  }
}

function recordReset(context: Context, { type, query, action }: CacheEvent, track: QueryTrack): void {
  const { reset } = context
  if (typeof reset !== 'object' || track.updatedAt === 0) return
  const isHit =
    reset.type === 'invalidate' ? action?.type === 'invalidate' : /removed/i.test(type) || action?.type === 'setState'
  const client = isHit ? context.clientFor(track.cache) : undefined
  if (client?.recorder.record(client, query, { ...reset }, reset.type)) track.wasReset = true
}

function onCacheEvent(context: Context, cache: Cache, event: CacheEvent): void {
  const { type, query } = event
  if (type === 'added' || type === 'queryAdded') return adoptQuery(context, cache, query)
  const track = context.queries.get(query)
  if (!track) return
  recordReset(context, event, track)
  if (event.action) onUpdate(context, event, track)
  else if (track.pending) endFetch(context, query, track, track.pending, undefined)
}

/**
 * A cache is made where its client is, and its constructor assigns to one inherited name. A setter there sees
 * every `new QueryClient()`, through any alias, barrel or subclass, and leaves the class itself untouched.
 */
function watchCreation(context: Context, prototype: Cache): void {
  const name = context.library.major === 3 ? 'queriesMap' : 'subscribe'
  const inherited: unknown = Reflect.get(prototype, name)
  Object.defineProperty(prototype, name, {
    configurable: true,
    get: () => inherited,
    set(this: Cache, value: unknown) {
      Object.defineProperty(this, name, { value, configurable: true, enumerable: true, writable: true })
      context.safely(() => {
        context.caches.set(this, { site: captureSite() })
        context.host.onCacheCreated?.(this)
      })
    },
  })
}

export function watchCache(context: Context, prototype: Cache): void {
  const { notify, getAll } = prototype
  watchCreation(context, prototype)

  prototype.notify = function (event) {
    // Observers notify on every render, and say nothing that matters here.
    if (event?.query && !event.type.startsWith('observer')) context.safely(() => onCacheEvent(context, this, event))
    notify.call(this, event)
  }

  // Frameworks dehydrate inside node_modules, where the import is not wrapped, but they have to list the cache.
  prototype.getAll = function () {
    context.safely(() => {
      const client = context.listing ? undefined : context.clientFor(this)
      if (client?.recorder.options.side === 'server')
        client.recorder.recordClient(client, { type: 'dehydrate', streams: this.hasListeners() || undefined })
    })
    return getAll.call(this)
  }
  for (const method of ['findAll', 'clear'] as const) {
    const original: (...args: unknown[]) => unknown = prototype[method]
    Reflect.set(prototype, method, function (this: Cache, ...args: unknown[]) {
      return context.whileListing(() => original.apply(this, args))
    })
  }
}
