import type { QueryClient } from '@tanstack/react-query'
import { createRootRouteWithContext, HeadContent, Outlet, Scripts } from '@tanstack/react-router'
import type { createTrpc } from '../trpc'

interface RouterContext {
  queryClient: QueryClient
  trpc: ReturnType<typeof createTrpc>
}

export const Route = createRootRouteWithContext<RouterContext>()({
  component: () => (
    <html lang="en">
      <head>
        <link rel="icon" href="data:," />
        <HeadContent />
      </head>
      <body>
        <Outlet />
        <Scripts />
      </body>
    </html>
  ),
})
