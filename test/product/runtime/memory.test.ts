import { expect, onTestFinished, test } from 'vitest'
import { FIXTURE_APP, scratchCopy } from '../../support/dev-server.ts'
import { run } from '../../support/processes.ts'

test('the dev server keeps no client or data alive, and its heap stops growing', async () => {
  const files = scratchCopy(FIXTURE_APP)
  onTestFinished(files.remove)
  const { status, stdout, output } = await run(['node', '--expose-gc', 'test/fixtures/heap.js', files.root])
  expect(status, output).toBe(0)
  const { tracked, alive, growth } = JSON.parse(stdout)
  expect({ tracked, alive }).toEqual({ tracked: 20, alive: 0 })
  expect(growth).toBeLessThan(10_000_000)
})
