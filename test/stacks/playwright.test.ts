import { describe, expect, test } from 'vitest'
import { runPlaywright } from '../support/playwright.ts'
import { useStack } from './driver.ts'

describe.for([
  { host: 'Vite', name: 'vue', command: ['vite'] },
  { host: 'Next.js', name: 'next', command: ['next', 'dev', '--hostname', 'localhost'] },
])('Playwright against $host', ({ name, command }) => {
  const stack = useStack(name, command)

  test('in parallel workers, each test fails for its own pages alone', async () => {
    for (const route of ['/faulty', '/correct']) await stack.warmUp(route)
    const { results } = await runPlaywright('hosts.spec.js', { BASE_URL: stack.origin })
    expect(new Set(Object.values(results).map(({ parallelIndex }) => parallelIndex)).size).toBe(2)
    for (const title of ['a faulty page', 'a faulty page that was left'])
      expect(results[title].failure).toMatch(/✖ missing-prefetch .*:\d+:\d+.*\n[^]*> +\d+ \|.*finds: missing-prefetch/)
  })
})
