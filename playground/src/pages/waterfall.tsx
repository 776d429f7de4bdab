import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Detail, MakerNote, Reviews } from '../components.tsx'
import { makerQuery, productQuery, reviewsQuery } from '../queries.ts'

export async function loader(queryClient: QueryClient) {
  await queryClient.query(reviewsQuery(3))
}

export function Page() {
  const reviews = useQuery(reviewsQuery(3))
  const product = useQuery(productQuery(3))
  const maker = useQuery(makerQuery(product.data?.makerId))
  return (
    <Detail product={product.data}>
      <MakerNote maker={maker.data} />
      <Reviews reviews={reviews.data} />
    </Detail>
  )
}

export const description = 'The maker can be fetched only after the product has come back.'
