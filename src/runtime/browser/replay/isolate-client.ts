import type { Client } from '../../probe/library.ts'

const WRITES =
  /^(clear|query|infiniteQuery|set(Query|Queries)Data|(invalidate|remove|reset|refetch|cancel)Queries|(fetch|prefetch|ensure)\w+)$/

function listMethods(client: object): string[] {
  const prototype: object | null = Object.getPrototypeOf(client)
  return prototype ? [...Object.getOwnPropertyNames(prototype), ...listMethods(prototype)] : []
}

/**
 * A query function may write to its client, as when it seeds a list's details. This sends such writes to a stand-in
 * with the same defaults. Reads still see the app's cache.
 */
export function isolateClient(client: Client): void {
  const Class = client.constructor as new (config: object) => Client
  const standIn = new Class({ defaultOptions: client.getDefaultOptions() })
  const getQueryDefaults = Reflect.get(client, 'getQueryDefaults') as (() => unknown) | undefined
  Reflect.set(standIn, 'getQueryDefaults', getQueryDefaults?.bind(client))
  for (const name of listMethods(client).filter((method) => WRITES.test(method)))
    Reflect.set(client, name, (...args: unknown[]) => Reflect.apply(Reflect.get(standIn, name), standIn, args))
}
