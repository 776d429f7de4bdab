// Calls that drop or outdate many queries at once. During a load, they can undo what the server sent.
import { isInRenderer } from '../../core/places/renderers.ts'
import type { Context, Reset } from './context.ts'
import type { Cache, Client, Options } from './library.ts'
import { captureSite } from './site.ts'

type Method = (...args: unknown[]) => unknown

function isFiltered({ library }: Context, filters: unknown): boolean {
  // Before version 5 a key could stand alone. Since then it is taken for filters that select everything.
  const isKey = typeof filters === 'string' || Array.isArray(filters)
  if (isKey) return library.major < 5 && filters.length > 0
  const { queryKey, predicate } = (filters ?? {}) as Options & { predicate?: unknown }
  return predicate !== undefined || (Array.isArray(queryKey) ? queryKey.length > 0 : queryKey !== undefined)
}

function describeReset(context: Context, cache: Cache, type: Reset['type']): Reset | undefined {
  const client = context.loadClientFor(cache)
  const side = client?.recorder.options.side
  if (!client || side === 'server' || !client.recorder.isLoading(client)) return undefined
  const site = captureSite()
  // A test resets and invalidates on purpose, so there only a component's own call counts.
  return side === 'test' && !isInRenderer(site) ? undefined : { type, site }
}

export function watchResets(context: Context, client: Client, cache: Cache): void {
  function watch<Owner extends object>(
    prototype: Owner,
    method: string,
    describe: (owner: Owner, filters: unknown) => Reset | undefined,
  ): void {
    const original = Reflect.get(prototype, method) as Method
    Reflect.set(prototype, method, function (this: Owner, ...args: unknown[]) {
      if (context.reset) return original.apply(this, args)
      context.reset = context.safely(() => describe(this, args[0])) ?? 'deliberate'
      try {
        return original.apply(this, args)
      } finally {
        context.reset = undefined
      }
    })
  }

  // After a mutation, the server's data really is out of date.
  const onClient = (owner: Client, type: Reset['type']): Reset | undefined =>
    owner.getMutationCache().getAll().length > 0 ? undefined : describeReset(context, owner.getQueryCache(), type)

  for (const method of ['clear', 'removeQueries', 'resetQueries'])
    watch(client, method, (owner) => onClient(owner, 'drop'))
  watch(client, 'invalidateQueries', (owner, filters) =>
    isFiltered(context, filters) ? undefined : onClient(owner, 'invalidate'),
  )
  watch(cache, 'clear', (owner) => describeReset(context, owner, 'drop'))
}
