import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { copySuite } from '../support/suite.ts'

const OPTIONS = { ignore: [['menu', 'never']], test: { baseline: 'baseline.json' } }
const UPDATE = { PREFETCH_GUARD_UPDATE: '1' }

test('an app adopts a baseline and works it off', async () => {
  const suite = copySuite()
  for (const name of ['rules', 'helpers', 'mocked', 'replaced']) rmSync(join(suite.root, `${name}.test.tsx`))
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

test('a damaged baseline stops the run and is not overwritten', async () => {
  const suite = copySuite()
  suite.write('baseline.json', '<<<<<<< ours\n')
  const { status, output } = await suite.vitest(['strings'], OPTIONS, UPDATE)
  expect([status, output]).toEqual([1, expect.stringMatching(/baseline\.json: it has merge-conflict marks at line 1/)])
  expect(suite.read('baseline.json')).toBe('<<<<<<< ours\n')
})
