import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { markedFindings, summarize } from '../support/markers.ts'
import { useStack } from './driver.ts'

const stack = useStack('vitest-5')

async function runProject(project) {
  const { status, output } = await stack.run(
    'vitest',
    'run',
    `--project=${project}`,
    '--reporter=default',
    '--reporter=json',
    '--outputFile=results.json',
  )
  const read = (file) => JSON.parse(readFileSync(join(stack.directory, file), 'utf8'))
  const tests = read('results.json').testResults.flatMap((file) => file.assertionResults)
  const failed = tests.filter((result) => result.status === 'failed').map(({ title }) => title)
  const findings = Object.fromEntries(read('report.json').audits.map(({ name, findings }) => [name, findings]))
  expect(status, output).toBe(1)
  expect(output.match(/\[prefetch-guard\]/g)).toHaveLength(1)
  expect(output).toMatch(/src\/posts\.tsx:10:14\n.*\n.*function Posts/)
  expect(summarize(findings['not prefetched'])).toEqual(markedFindings(stack.directory, 'src/posts.tsx'))
  expect(findings['never prefetched in three tries']).toHaveLength(1)
  expect(findings['prefetched in the second try']).toHaveLength(1)
  return { count: tests.length, failed: failed.sort(), findings }
}

test('it runs on Node 22', async () => {
  expect((await stack.run('node', '--version')).output).toMatch(/^v22\./)
})

test.for(['cold', 'warm'])(
  'jsdom, concurrent tests, retries and a linked package, with a %s transform cache',
  async () => {
    const { count, failed, findings } = await runProject('jsdom')
    expect(count).toBe(11)
    expect(failed).toEqual([
      'concurrent forgetful',
      'linked, prefetch false',
      'never prefetched in three tries',
      'not prefetched',
      'prefetched in the second try',
    ])
    expect(findings['concurrent forgetful'].map(({ queryKey }) => queryKey)).toEqual([['forgetful']])
    expect(summarize(findings['linked, prefetch false'])).toEqual(
      markedFindings(stack.directory, 'packages/hooks/index.tsx'),
    )
  },
)

test('browser mode', async () => {
  const { count, failed } = await runProject('browser')
  expect(count).toBe(5)
  expect(failed).toEqual(['never prefetched in three tries', 'not prefetched', 'prefetched in the second try'])
})

test('both projects in one run share one summary', async () => {
  const { output } = await stack.run('vitest', 'run')
  expect(output.match(/\[prefetch-guard\].*/g)).toEqual([
    '[prefetch-guard] 3 errors. Judged 16 of 16 tests, with 16 queries.',
  ])
})
