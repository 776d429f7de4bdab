import { QueryClient, QueryClientProvider } from '@tanstack/solid-query'
import { createRouter } from '@tanstack/solid-router'
import { routeTree } from './routeTree.gen'

// Nothing here dehydrates: Solid Query sends each hook's data inside the hook's own resource.
export function getRouter() {
  const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  return createRouter({
    routeTree,
    context: { queryClient },
    Wrap: (props) => <QueryClientProvider client={queryClient}>{props.children}</QueryClientProvider>,
  })
}
