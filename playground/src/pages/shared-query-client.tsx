import { QueryClient, useQuery } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

const sharedClient = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } })

export const createClient = () => sharedClient

export async function loader(queryClient: QueryClient) {
  await queryClient.query(productsQuery)
}

export function Page() {
  return <Shelf products={useQuery(productsQuery).data} />
}

export const description = 'One client serves every request. Reload to send a second one.'
