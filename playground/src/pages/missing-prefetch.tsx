import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Detail, Reviews } from '../components.tsx'
import { productQuery, reviewsQuery } from '../queries.ts'

export async function loader(queryClient: QueryClient) {
  await queryClient.query(productQuery(1))
}

function useReviews(productId: number) {
  return useQuery(reviewsQuery(productId))
}

export function Page() {
  const product = useQuery(productQuery(1))
  const reviews = useReviews(1)
  return (
    <Detail product={product.data}>
      <Reviews reviews={reviews.data} />
    </Detail>
  )
}

export const description = 'The page reads the reviews, and the loader forgets them.'
