import type { Load, Verdict } from '../rule.ts'

/** A client that is neither rendered nor dehydrated is the server's own cache, and sharing it is the point. */
export function sharedQueryClient(load: Pick<Load, 'clients'>): Verdict[] {
  return [...load.clients.server.values()]
    .filter(({ reused, hasHooks, dehydrations }) => reused && (hasHooks || dehydrations.length > 0))
    .map(({ site }) => ({
      site,
      message:
        "Two server requests used this `QueryClient`, so one visitor's data can be sent to the next, and the cache grows without end.",
      fix: 'Move `new QueryClient()` into the function that handles a request. Only the browser may keep one: `isServer ? new QueryClient() : (browserClient ??= new QueryClient())`.',
    }))
}
