import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT } from '../../support/processes.ts'
import { copySuite } from '../../support/suite.ts'
import { expectVerdicts, JSON_REPORTER, REPORTED } from '../../support/verdicts.ts'

function copySpecialSuite() {
  const suite = copySuite()
  suite.edit('vite.config.ts', (source) => source.replace('test: {', "test: { include: ['special/*'],"))
  return suite
}

test('a project that depends on a framework has only its page loads judged, and is told of the rest', async () => {
  const suite = copySpecialSuite()
  suite.write('package.json', '\uFEFF{ "type": "module", "dependencies": { "next": "*" } }')
  mkdirSync(join(suite.root, 'node_modules'))
  symlinkSync(ROOT, join(suite.root, 'node_modules/vite-plugin-prefetch-guard'))
  const { output } = await suite.vitest(['scope', ...JSON_REPORTER], REPORTED)
  expect(expectVerdicts(suite)).toBe(7)
  expect(output).toContain('Judged 4 of 7 tests, with 5 queries. 2 fetched and were not judged.')
  expect(suite.readJson('out/report.json').audits[0]).toMatchObject({ name: 'a component:', notJudged: 'no-page' })
})

test('a load that no one test owns fails its file, and one past the limit fails with the reason', async () => {
  const suite = copySpecialSuite()
  const { status } = await suite.vitest(['before-all', 'concurrent', 'limit', ...JSON_REPORTER], REPORTED)
  const files = suite.readJson('results.json').testResults.toSorted((a, b) => a.name.localeCompare(b.name))
  const { audits } = suite.readJson('out/report.json')
  expect([status, ...files.map((file) => file.status)]).toEqual([1, 'failed', 'failed', 'failed'])
  expect(audits.flatMap(({ file, findings }) => findings.map(({ queryKey }) => `${file} ${queryKey}`))).toEqual([
    'special/before-all.case.tsx once',
    'special/concurrent.case.tsx left',
  ])
  expect(files[0].message).toContain("Nothing prefetched `['once']`")
  expect(files[2].assertionResults[0].failureMessages.join()).toContain('passed the limit of 200,000 events')
})
