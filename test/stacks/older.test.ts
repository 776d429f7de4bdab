import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { run } from '../support/processes.ts'
import { useStack } from './driver.ts'

describe.for([
  { version: '5.0', QUERY_PACKAGE: 'query-5.0', hasSerializeData: false },
  { version: '5.62', QUERY_PACKAGE: '', hasSerializeData: true },
])('Query $version on Vite 6.4', ({ QUERY_PACKAGE, hasSerializeData }) => {
  const stack = useStack('older', ['vite'], { env: { QUERY_PACKAGE } })

  test('the correct page', () => stack.check('/correct', 'src/pages/correct.tsx'))

  test('the faulty page is advised only what its version has', async () => {
    const { findingOf } = await stack.check('/faulty', 'src/pages/faulty.tsx')
    expect(findingOf('lossy-serialization').fix.includes('serializeData')).toBe(hasSerializeData)
  })
})

describe('Query 5.90', () => {
  const stack = useStack('older', ['vite'], { env: { QUERY_PACKAGE: 'query-5.90' } })

  test("use() of a streamed query's promise waits for it", async () => {
    const { view } = await stack.check('/promise', 'src/pages/promise.tsx')
    expect(view).toMatchObject({ needed: 1, prefetched: 1 })
  })
})

describe('an older Vite', () => {
  const stack = useStack('older')

  test.for([
    ['vite-6.2', '6.2.7'],
    ['vite-5', '5.4.21'],
  ])('%s stops with one line, and still builds', async ([name, version]) => {
    const cwd = join(stack.directory, name)
    const plugin = 'node_modules/vite-plugin-prefetch-guard'
    for (const entry of [plugin, 'shared/render.ts', 'vite.config.ts', 'package.json'])
      cpSync(join(stack.directory, entry), join(cwd, entry), { recursive: true })
    symlinkSync(join(stack.directory, 'node_modules', name), join(cwd, 'node_modules/vite'))
    const vite = (...args) => run(['node', 'node_modules/vite/bin/vite.js', ...args], { cwd })

    expect(await vite()).toMatchObject({
      status: 1,
      output: `error when starting dev server:\n[prefetch-guard] Found Vite ${version}, but needs Vite 6.4 or later.\n`,
    })
    expect(await vite('build', '--ssr', 'shared/render.ts')).toMatchObject({ status: 0 })
  })
})
