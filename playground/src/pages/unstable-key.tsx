import { useQuery } from '@tanstack/react-query'
import { api, type Product } from '../api.ts'
import { Shelf } from '../components.tsx'

export function Page() {
  const products = useQuery({
    queryKey: ['products', { asOf: Date.now() }],
    queryFn: () => api<Product[]>('/products'),
  })
  return <Shelf products={products.data} />
}

export const description = 'The key holds the time, so each answer starts another fetch.'
