// This package has its own, older copy of the library.
import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'

export { QueryClient as HooksClient, QueryClientProvider as HooksProvider }

export const userQuery = { queryKey: ['user'], queryFn: async () => 'user', staleTime: 60_000 }

export function useUser() {
  return useQuery(userQuery) // finds: missing-prefetch
}
