import { queryOptions, useSuspenseQuery } from '@tanstack/react-query'
import { Suspense } from 'react'
import type { Product } from '../api.ts'
import { Shelf } from '../components.tsx'

const stockQuery = queryOptions({
  queryKey: ['stock'],
  queryFn: async (): Promise<Product[]> => (await fetch('/api/products')).json(),
})

function Stock() {
  return <Shelf products={useSuspenseQuery(stockQuery).data} />
}

export function Page() {
  return (
    <Suspense fallback={<Shelf products={undefined} />}>
      <Stock />
    </Suspense>
  )
}

export const description = 'The hook suspends on a relative URL, which only a browser can fetch.'
