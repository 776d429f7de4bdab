import { join } from 'node:path'
import { expect, test } from 'vitest'
import { markedFindings } from '../support/markers.ts'
import { ROOT, run } from '../support/processes.ts'
import { copySuite, FIXTURE_SUITE, VITEST } from '../support/suite.ts'

const JSON_REPORTER = ['--reporter=json', '--outputFile=results.json']
const REPORTED = { test: { outputFile: 'out/report.json' } }
const HOOK = markedFindings(FIXTURE_SUITE, 'kit.tsx')[0].split(' ')[1]
const FAILS_OTHERWISE = {
  'expected in vain:': /expectFetch\(\['cart'\]\)[^]*helpers\.test\.tsx:\d+:\d+/,
  'a fault in the probe:': /fault of its own.*planted fault/,
}

/** Holds each test to its title: the findings after the colon, and a failure for those that are errors. */
function expectVerdicts(suite, count) {
  const results = suite.readJson('results.json').testResults.flatMap((file) => file.assertionResults)
  const { version, audits } = suite.readJson('out/report.json')
  expect([version, results.length]).toEqual([1, count])
  for (const { title, status, failureMessages } of results) {
    const findings = audits.find(({ name }) => name.split(' > ').at(-1) === title)?.findings ?? []
    const errors = findings.filter(({ severity }) => severity === 'error')
    expect(findings.map(({ rule, cause }) => ` ${rule}${cause ? `/${cause}` : ''}`).join(''), title).toBe(
      title.split(':')[1],
    )
    expect(status, `${title} ${failureMessages}`).toBe(
      errors.length > 0 || title in FAILS_OTHERWISE ? 'failed' : 'passed',
    )
    for (const { location } of errors)
      expect(failureMessages.join()).toContain(`${location.file}:${location.line}:${location.column}`)
    if (title in FAILS_OTHERWISE) expect(failureMessages.join()).toMatch(FAILS_OTHERWISE[title])
  }
}

test('every rule that can apply in a test does, and the summary tells what it saw', async () => {
  const suite = copySuite('süite with spaces')
  const { status, output } = await suite.vitest([...JSON_REPORTER, '--reporter=default'], REPORTED)
  expect(status).toBe(1)
  expectVerdicts(suite, 34)
  expect(output).toMatch(new RegExp(`❯ Read ${HOOK}:14\\n.*\\n.*\\n.*useQuery\\(options\\)`))
  expect(output).toContain("test: { scope: 'hydrated' }")
  expect(output).toMatch(/\[prefetch-guard\] \d+ errors, 6 warnings\. Saw 32 queries in 30 of 34 tests\./)
  expect(output).toMatch(/▲ unused-prefetch rules\.test\.tsx[^✖▲]*In rules\.test\.tsx > spare/)
})

test('without isolation, in threads, every file is judged', async () => {
  const suite = copySuite()
  await suite.vitest(
    ['rules', 'helpers', '--no-isolate', '--pool=threads', '--maxWorkers=1', ...JSON_REPORTER],
    REPORTED,
  )
  expectVerdicts(suite, 30)
})

test('shards merge into one verdict, which GitHub gets once for each finding', async () => {
  const suite = copySuite()
  const github = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: join(suite.root, '..'),
    GITHUB_STEP_SUMMARY: join(suite.root, 'summary.md'),
  }
  const shards = await Promise.all(
    ['1/2', '2/2'].map((shard) =>
      suite.vitest(
        ['rules', 'strings', `--shard=${shard}`, '--reporter=blob', `--outputFile=blobs/${shard[0]}.json`],
        {},
        github,
      ),
    ),
  )
  expect(shards.map(({ output }) => output).join()).not.toMatch(/^::/m)

  const { status, stdout } = await suite.vitest(['--merge-reports=blobs'], REPORTED, github)
  const findings = suite.readJson('out/report.json').audits.flatMap((audit) => audit.findings)
  const distinct = new Set(
    findings.map(({ rule, queryKey, location }) =>
      JSON.stringify([rule, queryKey, location.file, location.line, location.column]),
    ),
  )
  const annotations = stdout.match(/^::(error|warning) .*/gm)
  expect(status).toBe(1)
  expect(distinct.size).toBeLessThan(findings.length)
  expect(annotations).toHaveLength(distinct.size)
  expect(annotations).toContainEqual(
    expect.stringMatching(
      new RegExp(`^::error file=copy-\\w+/kit.tsx,line=${HOOK.split(':')[1]},col=14,title=missing-prefetch::Nothing`),
    ),
  )
  expect(suite.read('summary.md').match(/^\| (error|warn) \|/gm)).toHaveLength(distinct.size)
})

test("scope 'hydrated' judges only the tests that prefetch or hydrate, and JSON on standard output stays JSON", async () => {
  const { stdout, output } = await copySuite().vitest(['rules', '-t', 'forgotten|misspelt', '--reporter=json'], {
    test: { scope: 'hydrated' },
  })
  const failed = JSON.parse(stdout).testResults[0].assertionResults.filter(({ status }) => status === 'failed')
  expect(failed.map(({ title }) => title)).toEqual(['misspelt: key-mismatch'])
  expect(output).toContain('1 of them neither prefetch nor hydrate')
})

test('a run that saw no query says so', async () => {
  const { status, output } = await copySuite().vitest(['strings'], { exclude: '**/kit.tsx' })
  expect([status, output]).toEqual([0, expect.stringContaining('Saw no queries in 2 tests, so nothing was checked.')])
})

test('projects that do not inherit the plugin are not passed in silence', async () => {
  const suite = copySuite()
  suite.edit('vite.config.ts', (source) =>
    source.replace("environment: 'happy-dom'", "projects: [{ test: { name: 'own' } }]"),
  )
  expect((await suite.vitest(['strings'])).output).toContain('No test was checked: no project has the plugin.')
})

test("the playground's example tests pass", async () => {
  const { status, output } = await run(VITEST, { cwd: join(ROOT, 'playground') })
  expect([status, output]).toEqual([0, expect.stringContaining('No findings. Saw 4 queries in 2 of 2 tests.')])
})
