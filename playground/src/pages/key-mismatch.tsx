import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Detail } from '../components.tsx'
import { productQuery } from '../queries.ts'

const params = { id: '2' }

export async function loader(queryClient: QueryClient) {
  await queryClient.query(productQuery(params.id))
}

export function Page() {
  const product = useQuery(productQuery(Number(params.id)))
  return <Detail product={product.data} />
}

export const description = 'The loader takes the id from the URL as text. The page uses a number.'
