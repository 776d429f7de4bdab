import { QueryClient, useQuery } from '@tanstack/react-query'
import { Detail, Reviews } from '../components.tsx'
import { productQuery, reviewsQuery } from '../queries.ts'

export const createClient = () => new QueryClient()

export async function loader(queryClient: QueryClient) {
  await Promise.all([queryClient.query(productQuery(4)), queryClient.query(reviewsQuery(4))])
}

export function Page() {
  const product = useQuery(productQuery(4))
  const reviews = useQuery(reviewsQuery(4))
  return (
    <Detail product={product.data}>
      <Reviews reviews={reviews.data} />
    </Detail>
  )
}

export const description = 'The client has no staleTime.'
