import { QueryClient } from '@tanstack/react-query'
import { createRouter } from '@tanstack/react-router'
import { setupRouterSsrQueryIntegration } from '@tanstack/react-router-ssr-query'
import { routeTree } from './routeTree.gen'
import { createTrpc } from './trpc'

export function getRouter() {
  const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  const router = createRouter({ routeTree, context: { queryClient, trpc: createTrpc(queryClient) } })
  setupRouterSsrQueryIntegration({ router, queryClient })
  return router
}
