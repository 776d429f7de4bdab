import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

export async function loader(queryClient: QueryClient) {
  await queryClient.query(productsQuery)
}

function useProducts(staleTime?: number) {
  return useQuery({ ...productsQuery, staleTime })
}

export function Page() {
  return <Shelf products={useProducts().data} />
}

export const description = "A staleTime of undefined replaces the client's default."
