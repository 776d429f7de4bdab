import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Product } from '../api.ts'
import { Shelf } from '../components.tsx'

const formsQuery = (forms: Product['form'][]) =>
  queryOptions({
    queryKey: ['products', { forms }],
    queryFn: async () => (await api<Product[]>('/products')).filter(({ form }) => forms.includes(form)),
  })

export async function loader(queryClient: QueryClient) {
  await queryClient.query(formsQuery(['bowl', 'mug']))
}

export function Page() {
  return <Shelf products={useQuery(formsQuery(['mug', 'bowl'])).data} />
}

export const description = 'The loader and the hook list the same forms in another order.'
