import type { Context, ImperativeCall } from './context.ts'
import { FETCHING_METHODS, plainStaleTime, type Cache, type Client, type Options, type Query } from './library.ts'
import type { ClientRecord } from './recorder.ts'
import { captureSite, takeRepeat } from './site.ts'
import { getInjectedScript } from './injected-script.ts'

export function recordUse(client: ClientRecord | undefined, query: Query): void {
  client?.recorder.record(client, query, { type: 'use' }, 'use')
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
  const returnsData = !method.startsWith('prefetch')
  // On the server, the source tells whether the result is used.
  if (returnsData && query.state.data !== undefined && client.recorder.options.side !== 'server')
    recordUse(client, query)
  context.noteMeta(client, query, options)
  const isOwnStaleTime = options.staleTime !== owner.getDefaultOptions().queries?.staleTime
  client.recorder.record(client, query, {
    type: 'prefetch',
    site,
    infinite: options._type === 'infinite' || method.includes('Infinite'),
    returnsData,
    staleTime: isOwnStaleTime ? plainStaleTime(options.staleTime) : undefined,
    updatedAt: query.state.dataUpdatedAt,
  })
}

/** The methods call each other, and all build their query first. That is where any signature has become options. */
function watchFetchingMethods(context: Context, client: Client, cache: Cache): void {
  const methods = client as unknown as Record<string, ((...args: unknown[]) => unknown) | undefined>
  for (const method of FETCHING_METHODS) {
    const original = methods[method]
    if (!original) continue
    methods[method] = function (this: Client, ...args) {
      if (context.call) return original.apply(this, args)
      const repeat = takeRepeat(args[0])
      context.call = { method, site: (repeat.site ??= captureSite()), query: undefined }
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
    const track = context.caches.get(this)
    if (track) track.client = owner
    const { call } = context
    if (call && !call.query) {
      call.query = query
      context.safely(() => recordCall(context, owner, call, query, options))
    }
    return query
  }
}

export function watchClient(context: Context, client: Client, cache: Cache): void {
  watchFetchingMethods(context, client, cache)

  const { mount, unmount, defaultQueryOptions } = client
  client.mount = function () {
    context.safely(() => {
      getInjectedScript()?.noteClient(this)
      const record = context.loadClientFor(this.getQueryCache())
      if (!record) return
      record.unmounted = false
      record.recorder.recordMount(record)
    })
    mount.call(this)
  }

  client.unmount = function () {
    context.safely(() => {
      const cache = this.getQueryCache()
      const record = context.host.recorderFor(cache)?.findClient(cache)
      if (record) record.unmounted = true
    })
    unmount.call(this)
  }

  client.defaultQueryOptions = function (options) {
    const defaulted = defaultQueryOptions.call(this, options)
    if (defaulted.suspense && defaulted !== options)
      context.writtenStaleTimes.set(defaulted, { staleTime: defaulted.staleTime })
    return defaulted
  }
}
