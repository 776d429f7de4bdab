import { queryOptions, useQuery, useSuspenseQuery } from '@tanstack/react-query'
import { Suspense } from 'react'
import { api, type Maker, type Product } from '../api.ts'
import { Detail, MakerNote } from '../components.tsx'

export const suspends = true

const featuredQuery = queryOptions({
  queryKey: ['featured'],
  queryFn: async () => api<Product>(`/products/${(await api<Product[]>('/products'))[0]!.id}`),
})

const studioQuery = queryOptions({
  queryKey: ['studio'],
  queryFn: async () => api<Maker>(`/makers/${(await api<Product>('/products/2')).makerId}`),
})

function Studio() {
  return <MakerNote maker={useSuspenseQuery(studioQuery).data} />
}

function Featured() {
  useQuery({ ...studioQuery, notifyOnChangeProps: [] })
  return (
    <Detail product={useSuspenseQuery(featuredQuery).data}>
      <Studio />
    </Detail>
  )
}

export function Page() {
  return (
    <Suspense>
      <Featured />
    </Suspense>
  )
}

export const description =
  "A plain hook is meant to give a child's query a head start, and its component suspends first."
