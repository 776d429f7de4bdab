import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Product } from '../api.ts'
import { Shelf } from '../components.tsx'

const catalogueQuery = queryOptions({ queryKey: ['catalogue'], queryFn: () => api<Product[]>('/catalogue') })

export async function loader(queryClient: QueryClient) {
  await queryClient.query(catalogueQuery)
}

export function Page() {
  return <Shelf products={useQuery(catalogueQuery).data?.slice(0, 4)} />
}

export const description = 'The whole catalogue is sent to show four products.'
