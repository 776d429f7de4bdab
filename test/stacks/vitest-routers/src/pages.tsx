import { QueryClientProvider, useQuery } from '@tanstack/react-query'

export const query = (...queryKey) => ({ queryKey, queryFn: async () => queryKey[0], staleTime: 60_000 })

export const News = () => <p>{useQuery(query('news', 1)).data}</p>
export const Stock = () => <p>{useQuery(query('stock')).data}</p>

function Session({ children }) {
  return useQuery(query('session')).data ? children : null
}

export function Providers({ client, children }) {
  return (
    <QueryClientProvider client={client}>
      <Session>{children}</Session>
    </QueryClientProvider>
  )
}
