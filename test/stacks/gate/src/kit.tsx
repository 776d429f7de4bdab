import { QueryClient } from '@tanstack/react-query'
import { createRootRoute, Outlet } from '@tanstack/react-router'

export const client = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
export const get = (path) => fetch(`/api/${path}`).then((response) => response.json())
export const query = (...queryKey) => ({ queryKey, queryFn: () => get(queryKey.join('/')) })

export const root = createRootRoute({
  component: () => (
    <main>
      <Outlet />
    </main>
  ),
})
