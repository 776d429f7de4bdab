import type { QueryClient } from '@tanstack/react-query'

export interface PrefetchWarningsOptions {
  /** The browser's client. */
  queryClient: QueryClient
  /** Key prefixes to leave alone, matched as TanStack Query's filters match them. */
  exemptions?: readonly (readonly unknown[])[]
}
