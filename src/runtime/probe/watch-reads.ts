// Reads that need no hook, and emit no cache event.
import type { Context } from './context.ts'
import type { Cache, Client } from './library.ts'
import { getCaller } from './site.ts'
import { recordUse } from './watch-client.ts'

export function watchReads(context: Context, client: Client, cache: Cache): void {
  function recordKey(owner: Client, queryKey: unknown): void {
    const query = owner.getQueryCache().get(owner.defaultQueryOptions({ queryKey }).queryHash)
    if (query) recordUse(context.findQueryClient(query), query)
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

  const { find } = cache
  cache.find = function watchedFind(...filters) {
    const query = context.whileListing(() => find.apply(this, filters))
    context.safely(() => {
      const record = query && context.clientFor(this)
      if (!record || record.recorder.hasMark(query, 'use')) return
      // Query Devtools finds every query in order to list it, which is no use of it.
      if (!getCaller(watchedFind).includes('node_modules')) recordUse(record, query)
    })
    return query
  }
}
