import { dehydrate, HydrationBoundary, QueryClient, QueryClientProvider } from '@tanstack/react-query'

const pages = import.meta.glob('./pages/*.tsx')

export async function createApp(pathname) {
  const { Page, prefetch, dehydrateOptions } = await pages[`./pages${pathname}.tsx`]()
  const client = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  return {
    load: async () => (await prefetch(client), dehydrate(client, dehydrateOptions)),
    element: (state) => (
      <QueryClientProvider client={client}>
        <HydrationBoundary state={state}>
          <Page />
        </HydrationBoundary>
      </QueryClientProvider>
    ),
  }
}
