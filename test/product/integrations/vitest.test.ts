import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { markedFindings } from '../../support/markers.ts'
import { ROOT, run } from '../../support/processes.ts'
import { copySuite, FIXTURE_SUITE, VITEST } from '../../support/suite.ts'
import { expectVerdicts, JSON_REPORTER, REPORTED } from '../../support/verdicts.ts'

const HOOK = markedFindings(FIXTURE_SUITE, 'kit.tsx')[0].split(' ')[1]

test('every rule that can apply in a test does, and the summary tells what it saw', async () => {
  const suite = copySuite('süite with spaces')
  const { status, output } = await suite.vitest([...JSON_REPORTER, '--reporter=default'], REPORTED)
  expect(status).toBe(1)
  expect(expectVerdicts(suite)).toBe(63)
  expect(output).toMatch(new RegExp(`❯ Read ${HOOK}:14\\n.*\\n.*\\n.*useQuery\\(options\\)`))
  expect(output).toContain("test: { scope: 'hydrated' }")
  expect(output).toMatch(/\[prefetch-guard\] \d+ errors, 8 warnings\. Judged 58 of 63 tests, with 66 queries\./)
  expect(output).toMatch(/▲ unused-prefetch rules\.test\.tsx[^✖▲]*In rules\.test\.tsx > spare/)
})

test('without isolation, in threads, every file is judged', async () => {
  const suite = copySuite()
  await suite.vitest(
    ['rules', 'helpers', 'lifecycle', '--no-isolate', '--pool=threads', '--maxWorkers=1', ...JSON_REPORTER],
    REPORTED,
  )
  expect(expectVerdicts(suite)).toBe(43)
})

test('shards merge into one verdict, which GitHub gets once for each finding', async () => {
  const suite = copySuite()
  const github = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: join(suite.root, '..'),
    GITHUB_STEP_SUMMARY: join(suite.root, 'summary.md'),
  }
  // Without some of the tests, there are no more errors than GitHub shows.
  const shards = await Promise.all(
    ['1/2', '2/2'].map((shard) =>
      suite.vitest(
        [
          'rules',
          'strings',
          '-t',
          '^(?!personal)',
          `--shard=${shard}`,
          '--reporter=blob',
          `--outputFile=blobs/${shard[0]}.json`,
        ],
        {},
        github,
      ),
    ),
  )
  expect(shards.map(({ output }) => output).join()).not.toMatch(/^::/m)

  const { status, stdout } = await suite.vitest(['--merge-reports=blobs'], REPORTED, github)
  const findings = suite.readJson('out/report.json').audits.flatMap((audit) => audit.findings)
  const distinct = new Set(
    findings.map(({ rule, cause, queryKey, location }) =>
      JSON.stringify([rule, cause, queryKey, location.file, location.line, location.column]),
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

test("scope 'hydrated' judges only the tests that load a page, and JSON on standard output stays JSON", async () => {
  const { stdout, output } = await copySuite().vitest(['rules', '-t', 'seeded|misspelt', '--reporter=json'], {
    test: { scope: 'hydrated' },
  })
  const failed = JSON.parse(stdout).testResults[0].assertionResults.filter(({ status }) => status === 'failed')
  expect(failed.map(({ title }) => title)).toEqual(['misspelt: key-mismatch'])
  expect(output).toContain('1 fetched and was not judged')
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
  expect([status, output]).toEqual([0, expect.stringContaining('No findings. Judged 2 of 2 tests, with 4 queries.')])
})

test('a setup file that runs in parallel can allow fetches', async () => {
  const suite = copySuite()
  suite.write(
    'setup.ts',
    `import { allowFetch } from 'vite-plugin-prefetch-guard/test'
    import { beforeEach } from 'vitest'
    beforeEach(() => allowFetch(['posts']))`,
  )
  suite.edit('vite.config.ts', (source) =>
    source.replace(
      'test: {',
      "test: { setupFiles: 'setup.ts', sequence: { setupFiles: 'parallel', hooks: 'parallel' },",
    ),
  )
  const { status, output } = await suite.vitest(['rules', '-t', 'forgotten'])
  expect([status, output]).toEqual([0, expect.stringContaining('No findings. Judged 1 of 1 test, with 1 query.')])
})

test('the allowance that a failure suggests for a long key can be pasted', async () => {
  const suite = copySuite()
  const source = (allowance) => `import { allowFetch } from 'vite-plugin-prefetch-guard/test'
    import { test } from 'vitest'
    import { load, query, Read } from './kit.tsx'
    test('long', () => { ${allowance}; return load(<Read options={query('search', { text: 'word '.repeat(60) })} />) })`
  suite.write('long.test.tsx', source(''))
  const [, allowance] = /`(allowFetch\(.*\))`/.exec((await suite.vitest(['long'])).output)
  suite.write('long.test.tsx', source(allowance))
  expect([allowance, (await suite.vitest(['long'])).status]).toEqual(["allowFetch(['search'])", 0])
})

test('usePrefetchWarnings reports each test that starts the app anew', async () => {
  const suite = copySuite()
  suite.write(
    'hook.test.tsx',
    `import { cleanup, render } from '@testing-library/react'
    import { usePrefetchWarnings } from 'vite-plugin-prefetch-guard/react'
    import { expect, test, vi } from 'vitest'
    import { newClient, query, Read, within } from './kit.tsx'
    function App({ queryClient }) {
      usePrefetchWarnings({ queryClient })
      return within(queryClient, <Read options={query('posts')} />)
    }
    test.for(['unmounted', 'left mounted', 'last'])('%s', async (name) => {
      vi.useFakeTimers()
      const table = vi.spyOn(console, 'table').mockReturnValue().mockClear()
      render(<App queryClient={newClient()} />)
      await vi.advanceTimersByTimeAsync(10_000)
      expect(table.mock.calls).toEqual([[[{ rule: 'missing-prefetch', key: "['posts']", in: 'Read' }]]])
      if (name === 'unmounted') cleanup()
    })`,
  )
  const { status, output } = await suite.vitest(['hook'], { ignore: [['posts']] })
  expect([status, output]).toEqual([0, expect.stringContaining('3 passed')])
})

test('test.navigations judges where a test goes, and leaves its audit alone', async () => {
  const suite = copySuite()
  const options = { rules: { 'fetch-on-navigation': 'error' }, test: { ...REPORTED.test, navigations: true } }
  const { output } = await suite.vitest(['navigations'], options)
  const { audits, navigations } = suite.readJson('out/report.json')
  expect(audits.flatMap(({ findings }) => findings)).toEqual([])
  expect(navigations.map(({ from, to }) => `${from} ${to}`)).toEqual(Array(4).fill('/ /post'))
  expect(navigations.filter(({ findings }) => findings.length > 0)).toMatchObject([
    { name: 'the loader forgets one:', findings: [{ cause: 'not-prefetched', queryKey: ['comments'] }] },
  ])
  expect(output).toContain('1 failed | 3 passed')
})

test('a failure and the summary show the diff, and only a finding loads the parser', async () => {
  const suite = copySuite()
  suite.write(
    'diff.test.tsx',
    `import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import { load, query, Read } from './kit.tsx'

const posts = { ...query('posts'), queryFn: () => new Promise((resolve) => setTimeout(resolve, 10, 'data')) }
const hasParser = () => Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('oxc-parser'))

export async function loader(client) {
  client.prefetchQuery(posts)
}

test('clean', () => load(<Read options={posts} />, (client) => client.prefetchQuery(posts)))
test('no parser yet', () => expect(hasParser()).toBe(false))
test('faulty', () => load(<Read options={posts} />, loader))
test('a parser now', () => expect(hasParser()).toBe(true))
`,
  )
  const { output } = await suite.vitest(['diff'])
  expect(output).toContain('1 failed | 3 passed')
  expect(
    output.match(/- {2}client\.prefetchQuery\(posts\)\n *\+ {2}await client\.prefetchQuery\(posts\)/g),
  ).toHaveLength(2)
})

test("a plugin that is linked from outside the app's workspace judges tests in a DOM", async () => {
  const suite = copySuite()
  suite.write('package.json', '{ "type": "module" }')
  mkdirSync(join(suite.root, 'node_modules'))
  symlinkSync(ROOT, join(suite.root, 'node_modules/vite-plugin-prefetch-guard'))
  suite.write(
    'linked.test.tsx',
    `import { test } from 'vitest'
import { allowFetch } from 'vite-plugin-prefetch-guard/test'
import { load, query, Read } from './kit.tsx'

test('faulty', () => load(<Read options={query('posts')} />))
test('allowed', () => (allowFetch(['posts']), load(<Read options={query('posts')} />)))
`,
  )
  const { output } = await suite.vitest(['linked'])
  expect(output).toContain('1 failed | 1 passed')
  expect(output).toContain('missing-prefetch')
})
