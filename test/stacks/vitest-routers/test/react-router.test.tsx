// A test's title ends with the findings that it must get.
import { QueryClient } from '@tanstack/react-query'
import { act, render, screen } from '@testing-library/react'
import { createMemoryRouter, createRoutesStub, MemoryRouter, redirect, useNavigate, useLocation } from 'react-router'
import { RouterProvider } from 'react-router/dom'
import { test } from 'vitest'
import { News, Providers, query, Stock } from '../src/pages.tsx'

const createRoutes = (client) => [
  { path: '/', loader: () => client.query(query('news', 1)), Component: News },
  { path: '/empty', loader: () => null, Component: () => 'empty' },
  { path: '/stock', loader: () => null, Component: Stock },
  { path: '/lazy', lazy: async () => ({ loader: () => null, Component: Stock }) },
  { path: '/inventory', loader: () => redirect('/stock') },
  { path: '/part', Component: Stock },
]

async function open(path, text, client = new QueryClient(), loaderClient = client) {
  const router = createMemoryRouter(createRoutes(loaderClient), { initialEntries: [path] })
  render(
    <Providers client={client}>
      <RouterProvider router={router} />
    </Providers>,
  )
  await screen.findByText(text)
  return router
}

test('a loader that prefetches:', () => open('/', 'news'))
test('a loader that does not: missing-prefetch', () => open('/stock', 'stock'))
test('a lazy loader: missing-prefetch', () => open('/lazy', 'stock'))
test('a loader that redirects: missing-prefetch', () => open('/inventory', 'stock'))
test('a match with no loader:', () => open('/part', 'stock'))
test('a loader with its own client:', () => open('/', 'news', new QueryClient(), new QueryClient()))

test('a navigation from a page with no query:', async () => {
  const router = await open('/empty', 'empty')
  await act(() => router.navigate('/stock'))
  await screen.findByText('stock')
})

test('a stub: missing-prefetch', async () => {
  const client = new QueryClient()
  const Stub = createRoutesStub(createRoutes(client))
  render(
    <Providers client={client}>
      <Stub initialEntries={['/stock']} />
    </Providers>,
  )
  await screen.findByText('stock')
})

test('a navigation of a MemoryRouter:', async () => {
  let navigate
  function Pages() {
    navigate = useNavigate()
    return useLocation().pathname === '/' ? <News /> : <Stock />
  }
  const client = new QueryClient()
  await client.query(query('news', 1))
  render(
    <Providers client={client}>
      <MemoryRouter>
        <Pages />
      </MemoryRouter>
    </Providers>,
  )
  await screen.findByText('news')
  await act(() => navigate('/stock'))
  await screen.findByText('stock')
})
