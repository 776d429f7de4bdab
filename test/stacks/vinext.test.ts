// The Next.js app again, with its Server Components run by @vitejs/plugin-rsc.
import { expect, test } from 'vitest'
import { useStack } from './driver.ts'

const stack = useStack('vinext', ['vite', 'dev'], { app: 'next' })

test('a layout, metadata, cache(), nested boundaries and a stream are correct', async () => {
  const { view } = await stack.check('/correct')
  expect(view).toMatchObject({ needed: 5, prefetched: 5, sawServer: true })
})

test('faults are found in a Server Component and in a Client Component', () =>
  stack.check('/faulty', 'app/(shop)/faulty/page.jsx', 'app/(shop)/faulty/post.jsx'))
