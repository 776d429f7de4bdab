import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { summarizeRun } from '../../../src/reporters/run-summary.ts'

const finding = (file, impact, id = 0, severity = 'error') => ({
  rule: 'missing-prefetch',
  severity,
  impact,
  queryKey: [file, id],
  location: { file, line: 1, column: 1 },
  message: 'Message.',
  fix: 'Fix.',
})
const page = (name, ...findings) => ({ kind: 'page', name, settled: true, findings })

test('a summary counts mistakes and not their repeats, and opens with the three that visitors see most', () => {
  const { opening } = summarizeRun(
    [
      ...[1, 2, 3, 4].map((id) => page(`/${id}`, finding('badge', 'none', id), finding('footer', 'offscreen'))),
      page('/a', finding('title', 'offscreen', 0, 'warn')),
      page('/b', { ...finding('title', 'visible'), fixIn: 'b.tsx' }, finding('crash', 'render-failed')),
    ],
    () => undefined,
  )
  expect(stripVTControlCharacters(opening[0]).split('\n')).toEqual([
    '4 problems on 6 pages. Fix these first:',
    '  1. missing-prefetch at crash:1:1, the render failed',
    '  2. missing-prefetch at title:1:1, seen in the first viewport, on 2 pages, to fix in b.tsx',
    '  3. missing-prefetch at footer:1:1, seen further down, on 4 pages',
  ])
})
