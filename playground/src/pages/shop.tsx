import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Banner, Shelf } from '../components.tsx'
import { offerQuery, productsQuery } from '../queries.ts'

export async function loader(queryClient: QueryClient) {
  await Promise.all([queryClient.query(productsQuery), queryClient.query(offerQuery)])
}

export function Page() {
  const products = useQuery(productsQuery)
  const offer = useQuery(offerQuery)
  return (
    <>
      <Banner>{offer.data?.text}</Banner>
      <Shelf products={products.data} />
    </>
  )
}

export const description = 'This page prefetches exactly what it reads.'
