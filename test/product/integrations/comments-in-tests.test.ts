import { expect, test } from 'vitest'
import { copySuite } from '../../support/suite.ts'
import { REPORTED } from '../../support/verdicts.ts'

const TESTS = `import { useQuery } from '@tanstack/react-query'
import { test } from 'vitest'
import { load, query } from './kit.tsx'

function Weather() {
  // prefetch-guard-ignore missing-prefetch: a third party
  return useQuery(query('weather')).status
}

function News() {
  // prefetch-guard-ignore missing-prefetches: misspelt
  return useQuery(query('news')).status
}

test('settled', () => load(<Weather />))
test('settled again', () => load(<Weather />))
test('not settled', () => load(<News />))
`

test('a comment holds in Vitest, whose summary counts it and tells of a faulty one', async () => {
  const suite = copySuite()
  suite.write('comments.test.tsx', TESTS)
  const { output } = await suite.vitest(['comments'], REPORTED)
  expect(output).toContain('1 failed | 2 passed')
  expect(output).toContain(
    'The comment at comments.test.tsx:11 silences nothing, because `missing-prefetches` is not a rule.\nComments silenced 1 finding.',
  )
  expect(suite.readJson('out/report.json').audits[0]).toMatchObject({
    findings: [],
    silenced: [{ location: { file: 'comments.test.tsx', line: 7 }, reason: 'a third party' }],
  })
})
