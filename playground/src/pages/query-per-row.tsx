import { queryOptions, useQueries, type QueryClient } from '@tanstack/react-query'
import { api, type Product } from '../api.ts'
import { Shelf } from '../components.tsx'

const pieceQuery = (id: number) =>
  queryOptions({ queryKey: ['catalogue', id], queryFn: () => api<Product>(`/catalogue/${id}`) })

const pieces = Array.from({ length: 12 }, (_, id) => pieceQuery(id))

export async function loader(queryClient: QueryClient) {
  await Promise.all(pieces.map((piece) => queryClient.query(piece)))
}

export function Page() {
  const products = useQueries({ queries: pieces }).flatMap(({ data }) => data ?? [])
  return <Shelf products={products} />
}

export const description = 'Each of twelve pieces is a request of its own.'
