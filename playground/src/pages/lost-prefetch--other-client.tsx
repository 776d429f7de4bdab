import { QueryClient, useQuery } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

if (!import.meta.env.SSR) void new QueryClient().prefetchQuery(productsQuery)

export function Page() {
  return <Shelf products={useQuery(productsQuery).data} />
}

export const description = 'The browser prefetches on a client that no provider holds.'
