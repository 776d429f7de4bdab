import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

export function loader(queryClient: QueryClient) {
  void queryClient.prefetchQuery(productsQuery)
}

export function Page() {
  return <Shelf products={useQuery(productsQuery).data} />
}

export const description = 'The loader starts a prefetch and does not await it.'
