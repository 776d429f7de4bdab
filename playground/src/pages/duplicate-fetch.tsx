import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Product } from '../api.ts'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

const stockQuery = queryOptions({ queryKey: ['stock'], queryFn: () => api<Product[]>('/products') })

export async function loader(queryClient: QueryClient) {
  await Promise.all([queryClient.query(productsQuery), queryClient.query(stockQuery)])
}

export function Page() {
  const products = useQuery(productsQuery)
  const stock = useQuery(stockQuery)
  return (
    <>
      <p>{stock.data?.length} pieces in stock</p>
      <Shelf products={products.data} />
    </>
  )
}

export const description = 'The shelf and its count ask for the same list, under two keys.'
