import { QueryClient, useQuery } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

async function countProducts() {
  return (await new QueryClient().query(productsQuery)).length
}

export async function loader(queryClient: QueryClient) {
  const [count] = await Promise.all([countProducts(), queryClient.query(productsQuery)])
  return { count }
}

export function Page() {
  return <Shelf products={useQuery(productsQuery).data} />
}

export const description = 'The server runs one query on two clients.'
