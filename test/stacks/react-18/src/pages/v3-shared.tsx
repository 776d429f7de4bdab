import { QueryClient, useQuery } from 'react-query'

export const sharedClient = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } }) // finds: shared-query-client

export const prefetch = (client) => client.prefetchQuery('post', async () => 'post')

export function Page() {
  return <p>{useQuery('post', async () => 'post').data}</p>
}
