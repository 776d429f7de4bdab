import type { Context, ImperativeCall } from './context.ts'
import { staleTimeOf, type Cache, type Client, type Options, type Query } from './library.ts'
import type { ClientRecord, Recorder } from './recorder.ts'
import { captureSite, FEW_FRAMES, FRAMES } from './site.ts'

const FETCHING_METHODS = [
  'query',
  'fetchQuery',
  'prefetchQuery',
  'ensureQueryData',
  'infiniteQuery',
  'fetchInfiniteQuery',
  'prefetchInfiniteQuery',
  'ensureInfiniteQueryData',
]

const CALLS_WITH_CALLERS = 20

export function recordUse(client: ClientRecord | undefined, query: Query): void {
  client?.recorder.record(client, query, { type: 'use' }, 'use')
}

export function recordMount(client: ClientRecord | undefined): void {
  if (!client || client.mounted) return
  client.mounted = true
  client.recorder.startUsing(client)
  client.recorder.recordClient(client, { type: 'mount' })
}

function recordCall(
  context: Context,
  owner: Client,
  { method, site }: ImperativeCall,
  query: Query,
  options: Options,
): void {
  const client = context.clientFor(owner.getQueryCache())
  if (!client) return
  if (query.state.data !== undefined && !method.startsWith('prefetch')) recordUse(client, query)
  context.noteOptOut(client, query, options)
  if (client.recorder.options.side === 'browser') return
  // A function may have effects, and only a plain number can be quoted in a fix.
  const hasOwnStaleTime =
    typeof options.staleTime === 'number' && options.staleTime !== owner.getDefaultOptions().queries?.staleTime
  client.recorder.record(client, query, {
    type: 'prefetch',
    site,
    infinite: options._type === 'infinite' || method.includes('Infinite'),
    staleTime: hasOwnStaleTime ? staleTimeOf(options.staleTime, query) : undefined,
    updatedAt: query.state.dataUpdatedAt,
  })
}

/** No finding points at a call in the browser. A request with many calls is looping, and their callers are the same. */
function framesFor(recorder: Recorder | undefined): number {
  if (!recorder || recorder.options.side === 'browser') return 0
  return recorder.options.side === 'server' && recorder.queryCount > CALLS_WITH_CALLERS ? FEW_FRAMES : FRAMES
}

/** The methods call each other, and all build their query first. That is where any signature has become options. */
function watchFetchingMethods(context: Context, client: Client, cache: Cache): void {
  const methods = client as unknown as Record<string, ((...args: unknown[]) => unknown) | undefined>
  for (const method of FETCHING_METHODS) {
    const original = methods[method]
    if (!original) continue
    methods[method] = function (this: Client, ...args) {
      if (context.call) return original.apply(this, args)
      const frames = context.safely(() => framesFor(context.host.recorderFor(this.getQueryCache())))
      context.call = { method, site: frames ? captureSite(frames) : undefined, query: undefined }
      try {
        return original.apply(this, args)
      } finally {
        context.call = undefined
      }
    }
  }

  const { build } = cache
  cache.build = function (owner, options, state) {
    const query = build.call(this, owner, options, state)
    const { call } = context
    if (call && !call.query) {
      call.query = query
      context.safely(() => recordCall(context, owner, call, query, options))
    }
    return query
  }
}

function isCalledByApp(): boolean {
  // Counted from the top: captureSite, this function, the callback, `safely`, the patched method, its caller.
  const caller = captureSite(6).stack?.trim().split('\n').at(-1)
  return caller !== undefined && !caller.includes('node_modules')
}

/** These reads emit no cache event. */
function watchReads(context: Context, client: Client, cache: Cache): void {
  function recordKey(owner: Client, queryKey: unknown): void {
    const query = owner.getQueryCache().get(owner.defaultQueryOptions({ queryKey }).queryHash)
    if (query) recordUse(context.clientOfQuery(query), query)
  }

  for (const method of ['getQueryData', 'getQueryState'] as const) {
    const original = client[method]
    client[method] = function (...args) {
      const result = original.apply(this, args)
      if (result !== undefined) context.safely(() => recordKey(this, args[0]))
      return result
    }
  }

  const { getQueriesData } = client
  client.getQueriesData = function (filters) {
    const entries = getQueriesData.call(this, filters)
    context.safely(() => entries.forEach(([key]) => recordKey(this, key)))
    return entries
  }

  // Query Devtools finds every query in order to list it, which is no use of it.
  const { find } = cache
  cache.find = function (...filters) {
    const query = find.apply(this, filters)
    context.safely(() => {
      const record = query && context.clientFor(this)
      if (record && !record.recorder.hasMark(query, 'use') && isCalledByApp()) recordUse(record, query)
    })
    return query
  }
}

export function watchClient(context: Context, client: Client, cache: Cache): void {
  watchFetchingMethods(context, client, cache)
  watchReads(context, client, cache)

  const { mount, defaultQueryOptions } = client
  client.mount = function () {
    context.safely(() => {
      const record = context.clientFor(this.getQueryCache())
      if (record) record.providerMounted = true
      recordMount(record)
    })
    mount.call(this)
  }

  client.defaultQueryOptions = function (options) {
    const defaulted = defaultQueryOptions.call(this, options)
    if (defaulted.suspense && defaulted !== options)
      context.writtenStaleTimes.set(defaulted, { staleTime: defaulted.staleTime })
    return defaulted
  }
}
