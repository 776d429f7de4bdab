import { QueryClientProvider } from '@tanstack/react-query'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { createBrowserRouter, Link, Outlet, RouterProvider, useLoaderData, useNavigation } from 'react-router'
import * as all from './routes.tsx'

const { client, ...routes } = all

function Layout() {
  return (
    <>
      {Object.entries(routes).map(([name, { preload }]) => (
        <Link key={name} to={`/${name}`} id={name} onMouseEnter={preload}>
          {name}{' '}
        </Link>
      ))}
      <Outlet />
      {useNavigation().state === 'loading' && <progress />}
    </>
  )
}

const children = Object.entries(routes).map(([path, { loader, Page }]) => ({
  path,
  loader,
  Component: () => <Page data={useLoaderData()} />,
}))
const router = createBrowserRouter([{ Component: Layout, HydrateFallback: () => <progress />, children }], {
  basename: '/react-router',
})

window.client = client
window.go = (to) => router.navigate(to)

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <QueryClientProvider client={client}>
      <RouterProvider router={router} />
    </QueryClientProvider>
  </StrictMode>,
)
