// How an app's own tests look. Nothing here installs the plugin: the line in vite.config.ts does.
import { dehydrate } from '@tanstack/react-query'
import { cleanup, render, screen } from '@testing-library/react'
import { expectFetch } from 'vite-plugin-prefetch-guard/test'
import { afterEach, expect, test, vi } from 'vitest'
import { App } from '../src/App.tsx'
import { clientFor, loadRoute } from '../src/routes.ts'

const mug = { id: 1, name: 'Morning mug', price: 24, glaze: '#c9704a', form: 'mug' }
const responses = {
  '/products': [mug],
  '/products/1': mug,
  '/products/1/reviews': [{ stars: 5, text: 'Lovely.' }],
  '/offer': { text: 'Free shipping' },
}

vi.mock('../src/api.ts', () => ({ api: async (path) => responses[path] }))
afterEach(cleanup)

/** Renders as a page load does: the loader fills one client, and another is hydrated from it. */
async function openPage(name) {
  const route = await loadRoute(name)
  const server = clientFor(route)
  await route.loader(server)
  render(<App name={name} route={route} queryClient={clientFor(route)} state={dehydrate(server)} />)
}

test('the shop shows its products', async () => {
  await openPage('shop')
  expect(screen.getByText('Morning mug')).toBeTruthy()
})

test('the product page shows its reviews', async () => {
  // Remove this line to see the test fail at the hook that reads the reviews.
  expectFetch(['reviews'])
  await openPage('missing-prefetch')
  expect(await screen.findByText('Lovely.')).toBeTruthy()
})
