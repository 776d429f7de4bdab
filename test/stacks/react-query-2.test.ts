import { expect, test } from 'vitest'
import { markedFindings } from '../support/markers.ts'
import { useStack } from './driver.ts'

const stack = useStack('react-query-2', ['vite'])

test.for(['correct', 'faulty'])('the %s page', (name) => stack.check(`/${name}`, `src/pages/${name}.tsx`))

test('the same pages in Vitest', async () => {
  const { status, output } = await stack.run('vitest', 'run')
  expect([status, output]).toEqual([1, expect.stringContaining('1 failed | 1 passed')])
  for (const mark of markedFindings(stack.directory, 'src/pages/faulty.tsx')) expect(output).toContain(mark)
})
