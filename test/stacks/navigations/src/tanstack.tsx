import { QueryClientProvider } from '@tanstack/react-query'
import { createRootRoute, createRoute, createRouter, Link, Outlet, RouterProvider } from '@tanstack/react-router'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import * as all from './routes.tsx'

const { client, ...routes } = all

const root = createRootRoute({
  component: () => (
    <>
      {Object.entries(routes).map(([name, { preload }]) => (
        <Link key={name} to={`/${name}`} id={name} onMouseEnter={preload}>
          {name}{' '}
        </Link>
      ))}
      <Outlet />
    </>
  ),
})

const children = Object.entries(routes).map(([path, { loader, Page }]) => {
  const route = createRoute({
    getParentRoute: () => root,
    path,
    loader,
    component: () => <Page data={route.useLoaderData()} />,
  })
  return route
})

window.client = client
const router = createRouter({
  routeTree: root.addChildren(children),
  basepath: '/tanstack',
  defaultGcTime: 0,
  defaultPendingMs: 100,
  defaultPendingComponent: () => <progress />,
})
window.go = (to) => router.navigate({ href: `/tanstack${to}` })

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <QueryClientProvider client={client}>
      <RouterProvider router={router} />
    </QueryClientProvider>
  </StrictMode>,
)
