// React Query 2 has a cache but no client, and other names for nearly everything. Only its apps load this file.
import type { FetchEvent, Library, Site } from '../../../core/events.ts'
import { Context, type Host } from '../context.ts'
import { errorText, plainStaleTime, type Exports, type Query } from '../library.ts'
import type { ClientRecord } from '../recorder.ts'
import { markTask } from '../same-task.ts'
import { captureSite } from '../site.ts'

interface Config {
  enabled?: unknown
  suspense?: boolean
  infinite?: boolean
  staleTime?: unknown
  refetchOnMount?: unknown
  forceFetchOnMount?: boolean
  initialData?: unknown
}

interface OldQuery {
  queryKey: unknown
  queryHash: string
  queryCache: OldCache
  promise?: Promise<unknown>
  state: { data: unknown; updatedAt: number; isInitialData?: boolean; isInvalidated?: boolean }
  fetch(options?: unknown, config?: Config): Promise<unknown>
  setData(data: unknown, options?: { updatedAt?: number }): void
  subscribe(): OldObserver
}

interface OldObserver {
  config: Config
  currentQuery: OldQuery
}

interface OldCache {
  buildQuery(key: unknown, config: object): OldQuery
  getQuery(key: unknown): OldQuery | undefined
}

type Method<Owner> = (this: Owner, ...args: never[]) => unknown

const LIBRARY: Library = {
  adapter: 'react',
  major: 2,
  hasQueryMethod: false,
  hasSerializeData: false,
  exports: ['Hydrate'],
}

const watched = new WeakSet<object>()

/** The query as the recorder knows one. */
function modern({ queryKey, queryHash, state }: OldQuery): Query {
  return { queryKey, queryHash, options: {}, state: { data: state.data } } as Query
}

const getUpdatedAt = ({ state }: OldQuery): number => (state.data === undefined ? 0 : state.updatedAt)

function around<Owner extends object>(
  prototype: Owner,
  name: string,
  wrap: (owner: Owner, call: () => unknown, args: unknown[]) => unknown,
): void {
  const original = Reflect.get(prototype, name) as Method<Owner>
  Reflect.set(prototype, name, function (this: Owner, ...args: never[]) {
    return wrap(this, () => original.apply(this, args), args)
  })
}

/** Returns whether this is a release that can be watched, which 2.26 is. */
export function watchV2(exports: Exports, host: Host): boolean {
  const QueryCache = exports.QueryCache as (new () => OldCache) | undefined
  if (typeof QueryCache?.prototype?.fetchQuery !== 'function') return false
  if (watched.has(QueryCache)) return true
  watched.add(QueryCache)
  const sample = new QueryCache().buildQuery('sample', { cacheTime: Infinity, enabled: false })
  const [cache, query, observer]: [OldCache, OldQuery, OldObserver] = [
    QueryCache.prototype,
    Object.getPrototypeOf(sample),
    Object.getPrototypeOf(sample.subscribe()),
  ]
  const context = new Context(host, LIBRARY)
  const hooks = new WeakMap<OldObserver, { site: Site; read?: string; mounted?: boolean }>()
  let cause: { observer?: OldObserver; site?: Site } | undefined

  function within(next: typeof cause, call: () => unknown): unknown {
    const before = cause
    cause = next
    try {
      return call()
    } finally {
      cause = before
    }
  }

  function record(
    target: OldQuery,
    draft: Parameters<ClientRecord['recorder']['record']>[2],
    mark?: string,
  ): ClientRecord | undefined {
    const client = context.clientFor(target.queryCache)
    return client?.recorder.record(client, modern(target), draft, mark) ? client : undefined
  }

  function recordRead(reader: OldObserver): void {
    const { config, currentQuery: target } = reader
    if (!hooks.has(reader)) hooks.set(reader, { site: captureSite() })
    const hook = hooks.get(reader)!
    const [enabled, hasData] = [Boolean(config.enabled), target.state.data !== undefined]
    const read = `${enabled} ${hasData} ${target.queryHash}`
    const client = hook.read === read ? undefined : context.clientFor(target.queryCache)
    if (!client) return
    hook.read = read
    client.recorder.startUsing(client)
    if (!client.recorder.isLoading(client)) return void record(target, { type: 'use' }, 'use')
    record(target, {
      type: 'read',
      site: hook.site,
      enabled,
      suspends: config.suspense === true,
      infinite: false,
      data: hasData ? 'other' : 'none',
      fetching: target.promise !== undefined,
      staleTime: plainStaleTime(config.staleTime) || undefined,
      updatedAt: getUpdatedAt(target),
      mounted: hook.mounted,
    })
  }

  function describeFetch(target: OldQuery, duringLoad: boolean): Omit<FetchEvent, 'query' | 'client' | 'at'> {
    const { observer: reader } = cause!
    if (!reader) return { type: 'fetch', by: 'app', duringLoad, infinite: false }
    const { staleTime, refetchOnMount, forceFetchOnMount } = reader.config
    const deliberate = Boolean(target.state.isInvalidated || forceFetchOnMount || refetchOnMount === 'always')
    const cached =
      target.state.data === undefined ? undefined : { updatedAt: getUpdatedAt(target), initial: false, deliberate }
    // The default of 0 is filled in by now, and cannot be told from one that the app wrote.
    return {
      type: 'fetch',
      by: 'hook',
      duringLoad,
      site: hooks.get(reader)?.site,
      infinite: false,
      staleTime: plainStaleTime(staleTime) || undefined,
      cached,
    }
  }

  /** Returns the function that records the fetch's end. */
  function recordFetch(target: OldQuery): ((error?: string) => void) | undefined {
    const client = cause && !target.promise ? context.clientFor(target.queryCache) : undefined
    if (!client) return undefined
    const { recorder } = client
    if (!record(target, describeFetch(target, recorder.isLoading(client)))) return undefined
    const isSameTask = recorder.options.side === 'browser' ? markTask() : undefined
    recorder.inFlight += 1
    return (error) => {
      recorder.inFlight -= 1
      const instant = (error === undefined && isSameTask?.()) || undefined
      recorder.record(client, modern(target), { type: 'end', updatedAt: getUpdatedAt(target), error, instant })
    }
  }

  const endings = new WeakMap<OldQuery, (error?: string) => void>()
  around(query, 'fetch', (target, call) => {
    const end = context.safely(() => recordFetch(target))
    if (end) endings.set(target, end)
    return within(undefined, call)
  })
  // Every result passes through here. Listening to the promise instead would hide an unhandled rejection.
  around(query, 'dispatch', (target, call, [action]) => {
    call()
    context.safely(() => {
      const { updatedAt, error } = action as { updatedAt?: number; error?: unknown }
      const [hasData, hasError] = ['data', 'error'].map((field) => field in (action as object))
      const end = endings.get(target)
      if (updatedAt !== undefined)
        record(target, { type: 'arrive', updatedAt, age: Date.now() - updatedAt, streamed: false })
      else if (end && (hasData || hasError)) {
        endings.delete(target)
        end(hasError ? errorText(error) : undefined)
      } else if (hasData) record(target, { type: 'seed', updatedAt: getUpdatedAt(target) })
    })
  })

  // `prefetchQuery` calls this, which first asks its query whether it is stale.
  around(cache, 'fetchQuery', (_, call) => within({ site: captureSite() }, call))
  around(query, 'isStaleByTime', (target, call) => {
    const site = cause?.site
    if (site)
      context.safely(() =>
        record(target, { type: 'prefetch', site, infinite: false, returnsData: true, updatedAt: getUpdatedAt(target) }),
      )
    return call()
  })
  around(cache, 'getQueryData', (owner, call, [key]) => {
    const data = call()
    if (data !== undefined && typeof key !== 'function')
      context.safely(() => record(owner.getQuery(key)!, { type: 'use' }, 'use'))
    return data
  })

  // A hook runs this on every render: in its observer's constructor, and then in `updateConfig`.
  around(observer, 'updateQuery', (reader, call) => {
    within(undefined, call)
    context.safely(() => recordRead(reader))
  })
  around(observer, 'updateConfig', (reader, call) => within({ observer: reader }, call))
  around(observer, 'subscribe', (reader, call, [listener]) => {
    context.safely(() => {
      // A suspending hook subscribes without a listener while it renders.
      const client = listener ? context.loadClientFor(reader.currentQuery.queryCache) : undefined
      if (!client) return
      hooks.get(reader)!.mounted = true
      client.recorder.recordMount(client)
    })
    return within({ observer: reader }, call)
  })
  return true
}
