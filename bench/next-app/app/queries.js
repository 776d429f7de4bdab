import { QueryClient } from '@tanstack/react-query'

export const newClient = () => new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })

export const itemQuery = (id, api) => ({
  queryKey: ['item', { id }],
  queryFn: async () => (await fetch(`${api}/${id}`)).json(),
})
