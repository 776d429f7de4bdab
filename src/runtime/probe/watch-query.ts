import type { FetchEvent } from '../../core/events.ts'
import { queryId } from '../../core/keys/snapshot.ts'
import type { Context, Hook } from './context.ts'
import { isFetching, plainStaleTime, resolveOption, type Observer, type Options, type Query } from './library.ts'
import { isLooping, noteKey } from './key-loops.ts'
import type { RequestLog } from './sent-requests.ts'
import { markTask } from './same-task.ts'
import { recordUse } from './watch-client.ts'
import { findHook, isInfinite } from './watch-observer.ts'

interface Cause {
  by: FetchEvent['by']
  observer?: Observer
  hook?: Hook
}

function findCause(context: Context, query: Query, fetchOptions: Parameters<Query['fetch']>[1]): Cause {
  const { observer, call } = context
  if (fetchOptions?.initialPromise) return { by: 'stream' }
  if (call?.query === query) return { by: 'app' }
  // `refetch` and invalidation pass fetch options. A hook that mounts, suspends or changes passes none.
  const hook = observer && !fetchOptions ? findHook(context, observer) : undefined
  return hook?.hash === query.queryHash ? { by: 'hook', observer, hook } : { by: 'library' }
}

function retryOfError({ state }: Query, { retryOnMount, refetchOnMount }: Options): FetchEvent['retriesError'] {
  if (state.status !== 'error') return undefined
  return retryOnMount !== undefined || refetchOnMount === 'always' ? 'on-purpose' : 'by-default'
}

function hookDetails(
  context: Context,
  query: Query,
  hook: Hook,
  options = hook.options!,
): Pick<FetchEvent, 'staleTime' | 'dropsStaleTime' | 'keepsData' | 'retriesError' | 'cached'> {
  const { data, dataUpdatedAt, dataUpdateCount, isInvalidated } = query.state
  // An infinite observer may fetch with a copy of the options that its hook rendered with.
  const written = context.writtenStaleTimes.get(options) ?? context.writtenStaleTimes.get(hook.options!)
  const staleTime = plainStaleTime(resolveOption((written ?? options).staleTime, query))
  if (data === undefined)
    return {
      staleTime,
      keepsData: options.refetchOnMount === false || undefined,
      retriesError: retryOfError(query, options),
    }
  const deliberate = isInvalidated || resolveOption(options.refetchOnMount, query) === 'always'
  const initial = dataUpdateCount === 0 && query.options.initialData !== undefined
  const client = context.caches.get(context.queries.get(query)!.cache)?.client
  const dropsStaleTime =
    (staleTime === undefined && Boolean(client?.getDefaultOptions().queries?.staleTime)) || undefined
  return { staleTime, dropsStaleTime, cached: { updatedAt: dataUpdatedAt, initial, deliberate } }
}

/** Describes the fetch that is about to start, and returns a function to call once its request is certain. */
function prepareFetch(
  context: Context,
  query: Query,
  options: Options | undefined,
  { by, observer, hook }: Cause,
  log: RequestLog,
): (() => void) | undefined {
  const track = context.queries.get(query)
  // A hook stays with the test or request that rendered it, even when it outlives it.
  const client = track && (hook ? context.current(hook.client) : context.clientFor(track.cache))
  if (!client || (by === 'library' && client.recorder.options.side === 'browser' && !track.wasReset)) return undefined
  track.wasReset = false
  const { recorder } = client
  if (hook && isLooping(hook, recorder)) return undefined
  const duringLoad = recorder.isLoading(client)
  // What went out while no fetch was under way was not a query's.
  if (recorder.inFlight === 0) recorder.takeRequests()
  const { staleTime, dropsStaleTime, keepsData, retriesError, cached } = hook
    ? hookDetails(context, query, hook, options)
    : {}
  const { data } = query.state
  const infinite = observer !== undefined && isInfinite(observer)
  return () => {
    // Offline, the fetch is paused, and it is the reconnect that will start it.
    if (!isFetching(query) || track.pending) return
    const cold = by === 'hook' && duringLoad && data === undefined && recorder.options.side !== 'server'
    const dropped = cold ? noteKey(context, hook!, query, recorder) : undefined
    if (
      !recorder.record(client, query, {
        type: 'fetch',
        by,
        duringLoad,
        site: hook?.site,
        infinite,
        staleTime,
        dropsStaleTime,
        keepsData,
        retriesError,
        cached,
        follows: dropped && queryId(dropped.queryHash),
      })
    )
      return
    context.noteMeta(client, query, query.options)
    if (duringLoad) recorder.inFlight += 1
    context.host.requests?.open?.(log)
    const isSameTask = by !== 'stream' && recorder.options.side === 'browser' ? markTask() : undefined
    track.pending = { client, streamed: by === 'stream', cold, data, holdsLoad: duringLoad, isSameTask, log }
  }
}

/** A persister may answer from storage, so only its call of the query function is a request. */
function throughPersister(context: Context, query: Query, options: Options, started: () => void): Options {
  const { persister } = options
  const { dataUpdateCount } = query.state
  return {
    ...options,
    persister: (run, ...rest) =>
      persister!(
        (...args) => {
          // The query keeps these options for later fetches, such as the one that refreshes restored data.
          if (query.state.dataUpdateCount === dataUpdateCount) context.safely(started)
          return run(...args)
        },
        ...rest,
      ),
  }
}

export function watchQuery(context: Context, prototype: Query): void {
  const { fetch, optionalRemove, addObserver } = prototype

  // An observer that is no hook of this copy still reads: the app's own, or a package's with another copy.
  prototype.addObserver = function (observer) {
    if (!context.hooks.get(observer)) context.safely(() => recordUse(context.findQueryClient(this), this))
    addObserver.call(this, observer)
  }

  prototype.fetch = function (options, fetchOptions) {
    const log: RequestLog = { sent: [] }
    const started = context.safely(() =>
      isFetching(this) ? undefined : prepareFetch(context, this, options, findCause(context, this, fetchOptions), log),
    )
    // The query function runs inside this call, and what it fetches has another cause.
    const { call } = context
    context.call = context.observer = undefined
    try {
      const persisted = started && options?.persister ? throughPersister(context, this, options, started) : undefined
      const start = (): unknown => fetch.call(this, persisted ?? options, fetchOptions)
      const { requests } = context.host
      const promise = requests ? requests.run(log, start) : start()
      if (started && !persisted) context.safely(started)
      return promise
    } finally {
      context.call = call
    }
  }

  prototype.optionalRemove = function () {
    optionalRemove.call(this)
    context.safely(() => {
      const cache = context.queries.get(this)?.cache
      if (!cache || cache.get(this.queryHash)) return
      const client = context.host.recorderFor(cache)?.findClient(cache)
      if (this.state.data !== undefined) client?.recorder.record(client, this, { type: 'collect' })
    })
  }
}
