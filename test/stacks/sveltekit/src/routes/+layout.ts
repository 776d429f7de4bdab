import { browser } from '$app/env'
import { QueryClient } from '@tanstack/svelte-query'

export function load() {
  return { queryClient: new QueryClient({ defaultOptions: { queries: { enabled: browser, staleTime: 60_000 } } }) }
}
