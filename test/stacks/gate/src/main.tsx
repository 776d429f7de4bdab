import { QueryClientProvider } from '@tanstack/react-query'
import { createRouter, RouterProvider } from '@tanstack/react-router'
import { createRoot } from 'react-dom/client'
import { client, root } from './kit.tsx'
import { pages } from './pages.tsx'
import { post } from './posts.tsx'

createRoot(document.getElementById('root')!).render(
  <QueryClientProvider client={client}>
    <RouterProvider router={createRouter({ routeTree: root.addChildren([...pages, post]) })} />
  </QueryClientProvider>,
)
