import { QueryClient } from '@tanstack/react-query'

export const createClient = () => new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
