import { useQuery, type QueryClient } from '@tanstack/react-query'
import { ProductCard } from '../components.tsx'
import { productQuery } from '../queries.ts'

const soldOutQuery = { ...productQuery(9), retry: false, retryOnMount: false }

export async function loader(queryClient: QueryClient) {
  await queryClient.prefetchQuery(soldOutQuery)
}

export function Page() {
  const { data, isError } = useQuery(soldOutQuery)
  return isError ? <p>This piece is sold out.</p> : <ProductCard product={data} />
}

export const description = "The server renders the query's error, and does not send it."
