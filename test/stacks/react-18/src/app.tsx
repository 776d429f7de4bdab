import * as v4 from '@tanstack/react-query'
import * as v3 from 'react-query'

const pages = import.meta.glob('./pages/*.tsx')

export async function createApp(pathname) {
  const { Page, prefetch, sharedClient } = await pages[`./pages${pathname}.tsx`]()
  const { Hydrate, QueryClient, QueryClientProvider, dehydrate } = pathname.startsWith('/v3') ? v3 : v4
  const client = sharedClient ?? new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  return {
    load: async () => (await prefetch(client), dehydrate(client)),
    element: (state) => (
      <QueryClientProvider client={client}>
        <Hydrate state={state}>
          <Page />
        </Hydrate>
      </QueryClientProvider>
    ),
  }
}
