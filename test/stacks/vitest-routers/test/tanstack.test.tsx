// A test's title ends with the findings that it must get.
import { QueryClient } from '@tanstack/react-query'
import { createMemoryHistory, createRouter, RouterProvider } from '@tanstack/react-router'
import { act, render, screen } from '@testing-library/react'
import { test } from 'vitest'
import { Providers, Stock } from '../src/pages.tsx'
import { routeTree } from '../src/routes.tsx'
import { createRouterAround } from '../src/test-utils/router.tsx'

const createRouterAt = (path, client) =>
  createRouter({ routeTree, context: { client }, history: createMemoryHistory({ initialEntries: [path] }) })

async function show(text, client, router) {
  render(
    <Providers client={client}>
      <RouterProvider router={router} />
    </Providers>,
  )
  await screen.findByText(text)
  return router
}

const open = (path, text, client = new QueryClient()) => show(text, client, createRouterAt(path, client))

test("a loader below a provider's hook:", () => open('/', 'news'))
test("a misspelt key below a provider's hook: key-mismatch", () => open('/misspelt', 'news'))
test('a code-based route: missing-prefetch', () => open('/stock', 'stock'))
test('a file route: missing-prefetch', () => open('/file', 'stock'))
test("a route of the test's helper:", () => show('stock', new QueryClient(), createRouterAround(Stock)))
test('two clients:', () => show('stock', new QueryClient(), createRouterAt('/stock', new QueryClient())))

test('a redirect in the address bar: missing-prefetch', async () => {
  history.replaceState(null, '', '/inventory')
  const client = new QueryClient()
  await show('stock', client, createRouter({ routeTree, context: { client } }))
})

test('a navigation in memory, from a router that was loaded first:', async () => {
  const client = new QueryClient()
  const router = createRouterAt('/', client)
  await router.load()
  await show('news', client, router)
  await act(() => router.navigate({ to: '/stock' }))
  await screen.findByText('stock')
})

const client = new QueryClient()
const kept = createRouterAt('/', client)
test.for([1, 2])('a router that keeps what it loaded, round %i:', async () => {
  client.clear()
  await show('news', client, kept)
})
