import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Offer, type Product } from '../api.ts'
import { Banner, ProductCard } from '../components.tsx'
import { offerQuery } from '../queries.ts'

const catalogueQuery = (page: number) =>
  queryOptions({ queryKey: ['catalogue', { page }], queryFn: () => api<Product>(`/catalogue/${page}`) })

const startUpQuery = queryOptions({
  queryKey: ['start-up'],
  queryFn: async ({ client }) => client.setQueryData(offerQuery.queryKey, await api<Offer>('/offer')),
})

export async function loader(queryClient: QueryClient) {
  await Promise.all([
    queryClient.prefetchQuery(catalogueQuery(1)),
    queryClient.prefetchQuery(catalogueQuery(2)),
    queryClient.prefetchQuery(startUpQuery),
  ])
}

export function Page() {
  return (
    <>
      <Banner>{useQuery(offerQuery).data?.text}</Banner>
      <ProductCard product={useQuery(catalogueQuery(1)).data} />
    </>
  )
}

export const description = 'No mistake: nothing reads the next page or the start-up query, and both are of use.'
