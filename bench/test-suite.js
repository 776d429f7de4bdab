import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { createApp, ROOT } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'

const TEST_FILE = `import { dehydrate } from '@tanstack/react-query'
import { cleanup, render, screen } from '@testing-library/react'
import { afterEach, expect, test } from 'vitest'
import { itemQuery, newClient, Page } from './page.jsx'

afterEach(cleanup)
test.for([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])('page %i', async (first) => {
  const [server, ids] = [newClient(), [first, first + 1, first + 2]]
  await Promise.all(ids.map((id) => server.prefetchQuery(itemQuery(id))))
  render(<Page client={newClient()} state={dehydrate(server)} ids={ids} />)
  expect(screen.getByText('Item ' + first)).toBeTruthy()
})
`

export async function testSuite() {
  const cwd = createApp(
    'suite',
    Object.fromEntries(Array.from({ length: 10 }, (_, index) => [`page-${index}.test.jsx`, TEST_FILE])),
  )
  const running = (guarded) => () => {
    const start = performance.now()
    const output = execFileSync('node', [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run'], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, ARM: guarded ? 'guarded' : 'plain' },
    })
    if (output.includes('Judged 100 of 100 tests') !== guarded) throw new Error(`Unexpected output: ${output}`)
    return { time: performance.now() - start }
  }
  const rounds = await interleave({ plain: running(false), guarded: running(true) }, { rounds: 16, warmUp: 1 })
  printRatio('Vitest, 100 tests in 10 files', pairsOf(rounds, 'time'), 1.1)
}
