import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Detail, Reviews } from '../components.tsx'
import { productQuery, reviewsQuery } from '../queries.ts'

export const streams = true

export async function loader(queryClient: QueryClient) {
  await queryClient.query(productQuery(2))
  void queryClient.prefetchQuery(reviewsQuery(2))
}

export function Page() {
  const product = useQuery(productQuery(2))
  const reviews = useQuery(reviewsQuery(2))
  return (
    <Detail product={product.data}>
      <Reviews reviews={reviews.data} />
    </Detail>
  )
}

export const description = 'The reviews are streamed to a hook that does not suspend.'
