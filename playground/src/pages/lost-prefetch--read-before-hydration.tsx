import { HydrationBoundary, useQuery, type DehydratedState, type QueryClient } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

export const hydrates = true

export async function loader(queryClient: QueryClient) {
  await queryClient.query(productsQuery)
}

function Products() {
  return <Shelf products={useQuery(productsQuery).data} />
}

export function Page({ state }: { state?: DehydratedState }) {
  return (
    <>
      <Products />
      <HydrationBoundary state={state} />
    </>
  )
}

export const description = 'The boundary has no children, and comes after the hook that needs it.'
