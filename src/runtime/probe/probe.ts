import { getAdapter } from './adapters.ts'
import { Context, toProblem, type Host } from './context.ts'
import { describeLibrary, findPrototypes, isMock, learnFrom, type Cache, type Client, type Exports } from './library.ts'
import { captureSite, markRepeat, type Repeat } from './site.ts'
import { queryId } from '../../core/keys/snapshot.ts'
import { adoptQuery, watchCache } from './watch-cache.ts'
import { watchClient } from './watch-client.ts'
import { watchObserver } from './watch-observer.ts'
import { watchQuery } from './watch-query.ts'
import { watchReads } from './watch-reads.ts'
import { watchResets } from './watch-resets.ts'

type Callable = (...args: unknown[]) => unknown
type Dehydrate = (client: Client, ...rest: unknown[]) => { queries: { queryHash: string }[] }

/** Only an app on React Query 2 loads the code for it, and hands that in. */
type WatchV2 = (exports: Exports, host: Host) => boolean

export interface Probe {
  /** Starts to watch the copy of the library behind `exports`. Further calls for that copy cost next to nothing. */
  watch(exports: Exports, packageName: string, watchV2?: WatchV2): void
  /** Returns one of a module's exports, wrapped so that its calls are seen. */
  wrap(exports: Exports, name: string): unknown
  /** Marks the next call as a round of a list. */
  repeat(repeat: Repeat, options: unknown): void
  /** Takes in the queries that a client held before it was watched. */
  adopt(client: Client): void
  /** Whether any copy of the library is being watched. */
  isWatching(): boolean
}

/** Watches the library through its prototypes, which covers every hook, barrel and adapter and leaves bindings alone. */
export function createProbe(host: Host): Probe {
  const contexts = new Map<object, Context>()
  let watchesV2 = false
  const seen = new WeakSet<Exports>()

  function findContext(client: unknown): Context | undefined {
    for (const [prototype, context] of contexts) if (prototype.isPrototypeOf(client as object)) return context
    return undefined
  }

  function install(exports: Exports, packageName: string, watchV2?: WatchV2): void {
    const adapter = getAdapter(packageName)
    if (adapter === 'unknown') return host.onProblem({ kind: 'unknown-adapter', detail: packageName })
    const prototypes = findPrototypes(exports)
    if (prototypes === 'mocked') return
    if (prototypes === 'unsupported') {
      if (watchV2?.(exports, host)) watchesV2 = true
      else host.onProblem({ kind: 'unsupported', detail: packageName })
      return
    }
    let context = contexts.get(prototypes.client)
    if (!context) {
      context = new Context(host, describeLibrary(prototypes.client))
      contexts.set(prototypes.client, context)
      watchCache(context, prototypes.cache)
      watchClient(context, prototypes.client, prototypes.cache)
      watchReads(context, prototypes.client, prototypes.cache)
      watchResets(context, prototypes.client, prototypes.cache)
      watchObserver(context, prototypes.observer)
      watchQuery(context, prototypes.query)
    }
    context.library.adapter = adapter ?? context.library.adapter
    learnFrom(exports, context.library)
  }

  function watchDehydrate(dehydrate: Dehydrate): Dehydrate {
    return (client, ...rest) => {
      const context = findContext(client)
      if (!context) return dehydrate(client, ...rest)
      const state = context.whileListing(() => dehydrate(client, ...rest))
      context.safely(() => {
        const record = context.clientFor(client.getQueryCache())
        if (!record || record.recorder.options.side === 'browser') return
        record.recorder.recordClient(record, {
          type: 'dehydrate',
          queries: state.queries.map(({ queryHash }) => queryId(queryHash)),
          site: captureSite(),
        })
      })
      return state
    }
  }

  return {
    watch(exports, packageName, watchV2) {
      if (seen.has(exports)) return
      seen.add(exports)
      try {
        install(exports, packageName, watchV2)
      } catch (error) {
        host.onProblem(toProblem(error))
      }
    },

    wrap(exports, name) {
      // A mock factory may leave it out, which must throw only if it is called.
      if (!(name in exports)) return (...args: unknown[]) => (exports[name] as Callable)(...args)
      const original = exports[name]
      if (typeof original !== 'function' || isMock(original)) return original
      return name === 'dehydrate'
        ? watchDehydrate(original as Dehydrate)
        : host.wrapExport?.(name, original as Callable)
    },

    repeat: markRepeat,

    adopt(client) {
      const context = findContext(client)
      context?.safely(() => {
        const cache: Cache = client.getQueryCache()
        for (const query of cache.getAll()) if (!context.queries.get(query)) adoptQuery(context, cache, query)
      })
    },

    isWatching: () => watchesV2 || contexts.size > 0,
  }
}
