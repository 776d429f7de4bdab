import { describe, expect, test } from 'vitest'
import { useStack } from './driver.ts'

describe('Vike', () => {
  const stack = useStack('vike', ['vike', 'dev'])

  test('streaming with no prefetch is correct', async () => {
    const { view } = await stack.check('/correct', 'pages/correct/+Page.tsx')
    expect(view).toMatchObject({ needed: 2, prefetched: 2 })
  })

  test('the faulty page', () => stack.check('/faulty', 'pages/faulty/+Page.tsx'))
})

describe('Solid Query in TanStack Start', () => {
  const stack = useStack('solid-start', ['vite', 'dev'])

  test('data that travels in resources is correct', async () => {
    const { view } = await stack.check('/correct', 'src/routes/correct.tsx')
    expect(view).toMatchObject({ needed: 2, prefetched: 2 })
  })

  test('the faulty page', () => stack.check('/faulty', 'src/routes/faulty.tsx'))
})

describe('Vue Query', () => {
  const stack = useStack('vue', ['vite'])

  test('onServerPrefetch with a ref key is correct', async () => {
    const { view } = await stack.check('/correct', 'src/pages/correct.vue')
    expect(view).toMatchObject({ needed: 1, prefetched: 1 })
  })

  test('await suspense() waits for a streamed query', async () => {
    const { view } = await stack.check('/streamed', 'src/pages/streamed.vue')
    expect(view).toMatchObject({ needed: 1, prefetched: 1 })
  })

  test('faults are found at their lines in a single-file component', async () => {
    const { findingOf, audit } = await stack.check('/faulty', 'src/pages/faulty.vue')
    expect(audit.silenced).toMatchObject([{ queryKey: ['weather'] }])
    expect(findingOf('key-mismatch').queryKey).toEqual(['prices', 'browser'])
    expect(findingOf('missing-prefetch').fix).toContain('onServerPrefetch')
  })
})

describe('React Query 4 and 3 on React 18 and Vite 7', () => {
  const stack = useStack('react-18', ['vite'])

  test.for(['v4-correct', 'v3-correct', 'v3-shared'])('the %s page', (name) =>
    stack.check(`/${name}`, `src/pages/${name}.tsx`),
  )

  test.for(['v4-faulty', 'v3-faulty'])('the %s page has fixes for its version', async (name) => {
    const { findingOf } = await stack.check(`/${name}`, `src/pages/${name}.tsx`)
    expect(findingOf('missing-prefetch').fix).toContain('`queryClient.prefetchQuery`')
    expect(findingOf('lost-prefetch').fix).toContain('cacheTime')
  })
})
