import { describe, expect, test } from 'vitest'
import { useStack } from './driver.ts'

describe('TanStack Start', () => {
  const stack = useStack('tanstack-start', ['vite', 'dev'])

  test('loaders, streamed prefetches and suspense queries fetched in render are correct', async () => {
    const { view } = await stack.check('/correct', 'src/routes/correct.tsx')
    expect(view).toMatchObject({ needed: 3, prefetched: 3 })
  })

  test("a route with ssr: 'data-only' is correct", async () => {
    const { page } = await stack.check('/data-only', 'src/routes/data-only.tsx')
    await page.getByText('chartviewport').waitFor()
  })

  test('faults are found in a loader and in a split component', async () => {
    const { page } = await stack.check('/faulty', 'src/routes/faulty.tsx')
    const modules = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name))
    expect(modules.join()).toContain('faulty.tsx?tsr-split=component')
    await page.getByRole('button', { name: /2 errors 2 warnings/ }).waitFor()
  })

  test.for(['correct', 'faulty'])('Query Devtools changes no finding of the %s page', async (name) => {
    const { page, auditWhenIdle, audit } = await stack.check(`/${name}?devtools=1`, `src/routes/${name}.tsx`)
    await page.locator('.tsqd-query-row').first().waitFor()
    expect((await auditWhenIdle()).findings).toEqual(audit.findings)
  })
})

describe('React Router', () => {
  const stack = useStack('react-router', ['react-router', 'dev'])

  test.for(['correct', 'faulty', 'trpc'])('the %s page', (name) => stack.check(`/${name}`, `app/routes/${name}.tsx`))

  test("a later navigation's data request is not a page load", async () => {
    const { page, auditWhenIdle } = await stack.check('/correct', 'app/routes/correct.tsx')
    const [response] = await Promise.all([page.waitForResponse(/faulty\.data/), page.getByText('Next').click()])
    await page.getByText('comments').waitFor()
    expect(response.headers()['server-timing']).toBeUndefined()
    expect((await auditWhenIdle()).findings).toEqual([])
    expect(await (await fetch(`${stack.origin}/__prefetch-guard/report.json`)).text()).not.toContain('navigated')
  })
})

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

  test('faults are found at their lines in a single-file component', async () => {
    const { findingOf } = await stack.check('/faulty', 'src/pages/faulty.vue')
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
    expect(findingOf('missing-prefetch').fix).toContain('prefetchQuery(')
    expect(findingOf('lost-prefetch').fix).toContain('cacheTime')
  })
})
