import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { offerQuery, productsQuery } from '../queries.ts'

export async function loader(queryClient: QueryClient) {
  await queryClient.query(productsQuery)
  await queryClient.query(offerQuery)
}

export function Page() {
  return <Shelf products={useQuery(productsQuery).data} />
}

export const description = 'The loader still fetches an offer that the page no longer shows.'
