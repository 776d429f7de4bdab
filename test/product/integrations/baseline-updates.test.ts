// An update loses no entry, an entry hides no other query, and no output shows a credential.
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { lockFile } from '../../../src/reporters/baseline/lock.ts'
import { start } from '../../support/processes.ts'
import { copySuite, VITEST } from '../../support/suite.ts'

const OPTIONS = { baseline: 'known.json', test: { scope: 'all' } }
const UPDATE = { PREFETCH_GUARD_UPDATE: '1' }

const APP = `import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { renderToString } from 'react-dom/server'
const Reader = ({ queryKey }) => useQuery({ queryKey, queryFn: async () => 1 }).status
export const show = (queryKey) =>
  void renderToString(<QueryClientProvider client={new QueryClient()}><Reader queryKey={queryKey} /></QueryClientProvider>)
export const keys = { old: [['i18n'], ['posts', 'byUserId']], new: [['2fa'], ['posts', 'byTagName']] }`

const testOf = (body) => `import { test } from 'vitest'\nimport { keys, show } from './app.tsx'\n${body}`
const findConfig = (test) => `import prefetchGuard from 'vite-plugin-prefetch-guard'
export default { plugins: [prefetchGuard(JSON.parse(process.env.OPTIONS))], test: ${test} }`

function createSuite(files, config = '{}') {
  const suite = copySuite()
  for (const name of readdirSync(suite.root)) rmSync(join(suite.root, name), { recursive: true })
  for (const [name, content] of Object.entries({ 'app.tsx': APP, 'vite.config.ts': findConfig(config), ...files }))
    suite.write(name, content)
  const store = (...owners) => {
    const entries = owners.map((owner) => ({ rule: 'waterfall', queryKey: ['fixed'], file: 'app.tsx', ...owner }))
    suite.write('known.json', JSON.stringify({ version: 2, entries }))
  }
  const list = () => suite.readJson('known.json').entries.map((entry) => `${entry.in} ${entry.queryKey}`)
  return { ...suite, store, list }
}

const CLEAN = testOf(`test('clean', () => {})`)
const INTERRUPT = `{ reporters: ['default', { onInit(vitest) { this.vitest = vitest }, onTestModuleEnd() { void this.vitest.cancelCurrentRun('keyboard-input') } }] }`

// Vitest starts with the largest file.
test.for([
  ['a bail', `test('fails', () => { throw new Error() })`, ['--bail=1'], '{}', 'abc'],
  ['an interrupt', `test('is the only one to run', () => {})`, [], INTERRUPT, 'bc'],
  ['a worker that dies at import', `process.kill(process.pid, 'SIGKILL')`, [], '{}', 'a'],
])('after %s, the files that did not run whole keep their entries', async ([, first, args, config, kept]) => {
  const suite = createSuite({ 'a.test.tsx': testOf(first), 'b.test.tsx': CLEAN, 'c.test.tsx': CLEAN }, config)
  suite.store(...['a', 'b', 'c', 'gone'].map((name) => ({ in: `${name}.test.tsx` })))
  await suite.vitest(['--maxWorkers=1', ...args], OPTIONS, UPDATE)
  expect(suite.list()).toEqual([...kept].map((name) => `${name}.test.tsx fixed`))
})

test("an update of one project drops its own entries, and no other's", async () => {
  const projects = `{ projects: [{ extends: true, test: { name: 'a' } }, { extends: true, test: { name: 'b', root: 'b' } }] }`
  const suite = createSuite(
    { 'both.test.tsx': testOf(`test('reads', () => show(['i18n']))`), 'b/own.ts': '' },
    projects,
  )
  suite.store(...['a', 'b'].map((project) => ({ in: 'both.test.tsx', project })), { in: 'own.ts' })
  await suite.vitest(['--project=a'], OPTIONS, UPDATE)
  expect(suite.readJson('known.json').entries).toMatchObject([
    { in: 'both.test.tsx', queryKey: ['i18n'], project: 'a' },
    { in: 'both.test.tsx', queryKey: ['fixed'], project: 'b' },
    { in: 'own.ts' },
  ])
})

test('an update waits for another, and keeps what that wrote', async () => {
  const suite = createSuite({ 'a.test.tsx': testOf(`test('reads', () => show(['i18n']))`) })
  const unlock = lockFile(join(suite.root, 'known.json'))
  const env = { ...UPDATE, OPTIONS: JSON.stringify(OPTIONS), DEBUG: 'prefetch-guard:files' }
  const running = start(VITEST, { cwd: suite.root, env })
  await running.waitFor('Could not lock')
  suite.store({ in: '/route' })
  unlock()
  expect((await running.finished).output).toContain('Wrote 2 entries')
  expect(suite.list()).toEqual(['/route fixed', 'a.test.tsx i18n'])
  expect(existsSync(join(suite.root, 'known.json.lock'))).toBe(false)
})

test('a merge records what its shards found, and those entries hide no other query', async () => {
  const suite = createSuite({
    'a.test.tsx': testOf(
      `test.for([...keys.old, ...(process.env.NEW ? keys.new : [])].map((key) => [key]))('%j', ([key]) => show(key))`,
    ),
    'b.test.tsx': CLEAN,
  })
  suite.store({ in: 'b.test.tsx' }, { in: 'a.test.tsx', rule: 'missing-prefetch', queryKey: ['i18n'] })
  for (const shard of [1, 2]) await suite.vitest([`--shard=${shard}/2`, '--reporter=blob'], OPTIONS)
  await suite.vitest(['--merge-reports'], OPTIONS, UPDATE)
  expect(suite.list()).toEqual(['a.test.tsx i18n', 'a.test.tsx posts,byUserId'])
  const { output } = await suite.vitest(['a.test'], OPTIONS, { NEW: '1' })
  expect(output).toContain('2 failed | 2 passed')
})

test("no output shows a key's credential or address, though a test spells it out", async () => {
  const secrets = ['eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZGEifQ.c2ln', 'ada@example.com', 'quiet-harbour', 'sealed']
  const [jwt, address, words, word] = secrets
  const keys = [
    ['me', jwt, address],
    ['cart', { session: words, auth: word, signature: word }, [['authorization', words]]],
    [`/next?to=${encodeURIComponent(`/reset?token=${word}`)}`],
  ]
  const suite = createSuite({
    'a.test.tsx': testOf(`test('reads', () => ${JSON.stringify(keys)}.forEach(show))
      test('as ${address}', () => { show(['i18n', 'plaintoken']) })`),
  })
  const options = { ...OPTIONS, test: { scope: 'all', outputFile: 'report.json' } }
  const { output } = await suite.vitest([], options, { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: 'summary.md' })
  // Vitest prints a test's title itself.
  const outputs = [output.replaceAll(`as ${address}`, ''), suite.read('report.json'), suite.read('summary.md')]
  await suite.vitest([], options, UPDATE)
  for (const text of [...outputs, suite.read('known.json')]) {
    expect(text).toContain('missing-prefetch')
    for (const secret of secrets) expect(text).not.toContain(secret)
  }
  expect(suite.list()).toContain('a.test.tsx i18n,*')
})
