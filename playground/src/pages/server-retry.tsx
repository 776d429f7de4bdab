import { QueryClient, queryOptions, useQuery } from '@tanstack/react-query'
import { api, type Offer } from '../api.ts'
import { Banner, Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

// The back end has no such route.
const saleQuery = queryOptions({ queryKey: ['sale'], queryFn: () => api<Offer>('/sale') })

export const createClient = () =>
  new QueryClient({ defaultOptions: { queries: { staleTime: 60_000, retry: 2, retryDelay: 300 } } })

export async function loader(queryClient: QueryClient) {
  await Promise.all([queryClient.query(productsQuery), queryClient.query(saleQuery).catch(() => {})])
}

export function Page() {
  const sale = useQuery(saleQuery)
  const products = useQuery(productsQuery)
  return (
    <>
      {sale.data && <Banner>{sale.data.text}</Banner>}
      <Shelf products={products.data} />
    </>
  )
}

export const description = 'The client retries a failing query on the server too, and the response waits.'
