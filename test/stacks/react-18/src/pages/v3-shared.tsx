import { QueryClient, useQuery } from 'react-query'
import { slowly } from '../../shared/options'

export const sharedClient = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } }) // finds: shared-query-client

export const prefetch = (client) => client.prefetchQuery('post', slowly('post'))

export function Page() {
  return <p>{useQuery('post', slowly('post')).data}</p>
}
