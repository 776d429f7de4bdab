import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT } from '../../support/processes.ts'
import { copySuite } from '../../support/suite.ts'

const OPTIONS = { ignore: [['menu', 'never']], test: { baseline: 'baseline.json' } }
const UPDATE = { PREFETCH_GUARD_UPDATE: '1' }

test('an app adopts a baseline and works it off', async () => {
  const suite = copySuite()
  for (const name of readdirSync(suite.root)) if (/(?<!^strings)\.test\./.test(name)) rmSync(join(suite.root, name))
  const original = suite.read('strings.test.tsx')
  const scopes = () => suite.readJson('baseline.json').entries.map((entry) => `${entry.in} ${entry.queryKey}`)
  suite.write('other.test.tsx', original.replace("'menu'", "'footer'"))

  // One shard's update keeps what the other recorded.
  for (const shard of ['1/2', '2/2']) expect((await suite.vitest([`--shard=${shard}`], OPTIONS, UPDATE)).status).toBe(0)
  expect(scopes()).toEqual(['other.test.tsx footer,*', 'strings.test.tsx menu,*'])

  // Lines move, and the key's id differs in each run. One finding is replaced by a new one.
  suite.edit('kit.tsx', (source) => `\n\n${source}`)
  suite.write('other.test.tsx', original.replace("'menu'", "'sidebar'"))
  const { status, output } = await suite.vitest([], OPTIONS)
  expect(status).toBe(1)
  expect(output).toContain('1 failed | 3 passed')
  expect(output).not.toContain('accepts today')
  expect(output).toContain('The baseline baseline.json hides 1 finding.')
  expect(output).toMatch(
    /baseline entries no longer match anything.*\n {2}missing-prefetch \['footer', '\*'\] at kit\.tsx in other\.test\.tsx\n/,
  )
  expect(output).toMatch(/ignore entries no longer match anything.*\n {2}\['menu', 'never'\]/)

  await suite.vitest(['-t', 'prefetched'], OPTIONS, UPDATE)
  expect(scopes()).toEqual(['other.test.tsx footer,*', 'strings.test.tsx menu,*'])
  await suite.vitest(['other'], OPTIONS, UPDATE)
  expect(scopes()).toEqual(['other.test.tsx sidebar,*', 'strings.test.tsx menu,*'])
})

test('an update does not change what expectPrefetched says', async () => {
  const { status, output } = await copySuite().vitest(['expect-prefetched', '-t', 'a rejection'], OPTIONS, UPDATE)
  expect([status, output]).toEqual([0, expect.stringContaining('1 passed')])
})

test('a damaged baseline stops the run and is not overwritten', async () => {
  const suite = copySuite()
  suite.write('baseline.json', '<<<<<<< ours\n')
  const { status, output } = await suite.vitest(['strings'], OPTIONS, UPDATE)
  expect([status, output]).toEqual([1, expect.stringMatching(/baseline\.json: it has merge-conflict marks at line 1/)])
  expect(suite.read('baseline.json')).toBe('<<<<<<< ours\n')
})

test("a hook in a package's component names the package, and entries that blame the test or nothing still hide it", async () => {
  const suite = copySuite()
  mkdirSync(join(suite.root, 'node_modules/auth-kit'), { recursive: true })
  suite.write('node_modules/auth-kit/package.json', '{ "name": "auth-kit", "type": "module" }')
  suite.write(
    'node_modules/auth-kit/index.js',
    `import { useQuery } from '@tanstack/react-query'
    export const Gate = ({ name }) => useQuery({ queryKey: [name], queryFn: async () => 1 }).status`,
  )
  suite.write(
    'gate.test.tsx',
    `import { Gate } from 'auth-kit'
    import { renderToString } from 'react-dom/server'
    import { test } from 'vitest'
    import { load, newClient, within } from './kit.tsx'
    test('first', () => load(<Gate name="user" />))
    test('second', () => load(<Gate name="role" />))
    test('on the server', () => void renderToString(within(newClient(), <Gate name="team" />)))`,
  )
  const { output } = await suite.vitest(['gate'], { test: { outputFile: 'report.json' } })
  const findings = suite.readJson('report.json').audits.flatMap((audit) => audit.findings)
  expect(findings.map((finding) => finding.location ?? finding.package)).toEqual(['auth-kit', 'auth-kit', 'auth-kit'])
  expect(output).toContain('The call is in the package auth-kit.')

  const entry = (name, file) => ({ in: 'gate.test.tsx', rule: 'missing-prefetch', queryKey: [name], file })
  const entries = [entry('user', ''), entry('role', 'kit.tsx'), entry('team', 'gate.test.tsx')]
  suite.write('known.json', JSON.stringify({ version: 1, entries }))
  const hidden = await suite.vitest(['gate'], { baseline: 'known.json' })
  expect([hidden.status, hidden.output]).toEqual([0, expect.stringContaining('known.json hides 3 findings.')])
  const overridden = await suite.vitest(['gate'], { baseline: 'known.json', test: { baseline: 'other.json' } })
  expect(overridden.status).toBe(1)
})

test("the first release's baseline hides all that it did, and its report's fields are all still written", async () => {
  const suite = copySuite()
  // Stored as text, so that no formatter touches them.
  const stored = (name) => readFileSync(join(ROOT, `test/fixtures/version-1/${name}.txt`), 'utf8')
  suite.write('baseline.json', stored('baseline'))
  const hidden = await suite.vitest(['rules', '-t', '^(?!invalidated|personal)'], {
    test: { baseline: 'baseline.json' },
  })
  expect([hidden.status, hidden.output]).toEqual([0, expect.stringContaining('No findings.')])

  await suite.vitest(['rules', '-t', '^(hydrated|forgotten|misspelt|spare):'], { test: { outputFile: 'report.json' } })
  // Wording and the fixture's own lines are free to change.
  const free = { message: String, fix: String, line: Number, column: Number }
  const expected = JSON.parse(stored('report'), (name, value) => (name in free ? expect.any(free[name]) : value))
  expect(suite.readJson('report.json')).toMatchObject(expected)
})
