import { defaultShouldDehydrateQuery, isServer, QueryClient } from '@tanstack/react-query'

export const createClient = () => new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })

export function createStreamingClient() {
  const shouldDehydrateQuery = (query) => defaultShouldDehydrateQuery(query) || query.state.status === 'pending'
  return new QueryClient({ defaultOptions: { dehydrate: { shouldDehydrateQuery } } })
}

let browserClient

export const clientForRender = () => (isServer ? createClient() : (browserClient ??= createClient()))
