import { dehydrate, HydrationBoundary, QueryClient } from '@tanstack/react-query'
import { options } from '../../shared/options'

export async function Prefetched({ keys, children }) {
  const queryClient = new QueryClient()
  await Promise.all(keys.map((key) => queryClient.prefetchQuery(options(...key))))
  return <HydrationBoundary state={dehydrate(queryClient)}>{children}</HydrationBoundary>
}
