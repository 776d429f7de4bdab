import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Banner, Detail, Reviews } from '../components.tsx'
import { offerQuery, productQuery, reviewsQuery } from '../queries.ts'

export async function loader(queryClient: QueryClient) {
  await queryClient.query(offerQuery)
  await queryClient.query(productQuery(4))
  await queryClient.query(reviewsQuery(4))
}

export function Page() {
  const offer = useQuery(offerQuery)
  const product = useQuery(productQuery(4))
  const reviews = useQuery(reviewsQuery(4))
  return (
    <>
      <Banner>{offer.data?.text}</Banner>
      <Detail product={product.data}>
        <Reviews reviews={reviews.data} />
      </Detail>
    </>
  )
}

export const description = 'The loader awaits three queries one by one, though none needs another.'
