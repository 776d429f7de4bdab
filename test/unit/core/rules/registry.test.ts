import { readdirSync } from 'node:fs'
import { join, parse } from 'node:path'
import { expect, test } from 'vitest'
import { getRuleMeta, isNavigationRule, RULE_IDS } from '../../../../src/core/registry.ts'
import { ROOT } from '../../../support/processes.ts'

test.for([
  ['source file', 'src/core/rules', '.ts', 'index.ts'],
  ['test', 'test/unit/core/rules', '.test.ts', parse(import.meta.url).base],
  ['docs page', 'docs/rules', '.md', 'README.md'],
  ['playground page', 'playground/src/pages', '.tsx', 'shop.tsx'],
])('each rule has its %s, and no file there is without its rule', ([, folder, extension, other]) => {
  const expected = [...RULE_IDS.map((id) => id + extension), other]
  expect(
    readdirSync(join(ROOT, folder))
      .filter((name) => !name.startsWith('.') && !name.includes('--'))
      .sort(),
  ).toEqual(expected.sort())
})

test('a cause overrides its rule, and an unknown rule has no traits', () => {
  expect(getRuleMeta({ rule: 'waterfall' }).fix).toBe('add-prefetch')
  expect(getRuleMeta({ rule: 'waterfall', cause: 'on-server' })).toMatchObject({
    fix: undefined,
    restsOnTime: true,
    reportsFetch: true,
  })
  expect(getRuleMeta({ rule: 'from-a-later-release' })).toEqual({})
})

test("a rule that checks loads too is not taken for a navigation's", () => {
  expect(RULE_IDS.filter(isNavigationRule)).toEqual(['fetch-on-navigation'])
})
