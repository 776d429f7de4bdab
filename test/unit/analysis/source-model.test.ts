// The three questions that every verdict and every edit asks of the source.
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { findCallAt } from '../../../src/analysis/queries/calls.ts'
import { getConditions } from '../../../src/analysis/syntax/conditions.ts'
import { getExternalName } from '../../../src/analysis/scopes/definitions.ts'
import { getEffects } from '../../../src/analysis/effects/side-effects.ts'
import { getText } from '../../../src/analysis/syntax/source-file.ts'
import { openSourceTree } from '../../../src/analysis/modules/source-tree.ts'
import { writeSources } from '../../support/sources.ts'

/** The call at `§1`. */
function callIn(code: string, files = {}) {
  const { root, at } = writeSources({ 'a.tsx': ` ${code}`, ...files })
  const tree = openSourceTree(root)
  return { tree, call: findCallAt(tree, at('1')[0]!)! }
}

test.each([
  ['useQuery', `import { useQuery as read } from 'query'; §1read()`],
  ['useQuery', `import * as all from 'query'; const read = all.useQuery; §1read()`],
  ['useQuery', `import { useQuery } from './barrel'; §1useQuery()`],
  ['Promise.all', 'Promise.§1all()'],
  [undefined, `import { useQuery } from './own'; §1useQuery()`],
  [undefined, `import { useQuery } from './broken'; §1useQuery()`],
  [undefined, 'function load(Promise) { Promise.§1all() }'],
  [undefined, 'let read = useQuery; [read] = others; §1read()'],
])('a name is %s in %s', (name, code) => {
  const { tree, call } = callIn(code, {
    'barrel.ts': `export { useQuery } from 'query'`,
    'own.ts': 'export function useQuery() {}',
    'broken.ts': 'export function useQuery(',
  })
  expect(getExternalName(tree, call.callee)).toBe(name)
})

test.each([
  ['', 'a(); §1go()'],
  ['a, not b', 'if (a) b || §1go()'],
  ['not a, not b', 'if (a) return; else if (b) throw c; §1go()'],
  ['a', 'if (a) b(); else return; §1go()'],
  ['a compared', 'switch (a) { case 1: break; case 2: §1go() }'],
  ['a compared', 'a ?? §1go()'],
  ['', 'for (const a of b) if (a) break; §1go()'],
  ['unknown', 'if (a) { if (b) return }; §1go()'],
  ['unknown', 'while (a) §1go()'],
  ['unknown', 'try { a() } catch { §1go() }'],
])('code runs under "%s" in %s', (conditions, code) => {
  const worded = getConditions(callIn(`function f() { ${code} }`).call).map(({ test, isCompared, holds }) =>
    test ? `${holds ? '' : 'not '}${getText(test)}${isCompared ? ' compared' : ''}` : 'unknown',
  )
  expect(worded.join(', ')).toBe(conditions)
})

test.each([
  ['no', 'no', 'const all = []; all.push(String(a).trim())'],
  ['no', 'no', 'await c.prefetchQuery(make(1)); await c.fetchQuery(a).catch(() => null)'],
  ['no', 'no', 'try { await c.fetchQuery(a) } catch (error) { console.error(error) }'],
  ['no', 'no', 'await again(); async function again() { await again() }'],
  ['yes', 'no', 'await Promise.all(ids.map((id) => c.ensureQueryData(id)))'],
  ['yes', 'no', 'await c.prefetchQuery(a).then(() => { throw a })'],
  ['yes', 'no', 'check(); function check() { if (a) throw a }'],
  ['no', 'yes', 'given.count += 1'],
  ['unknown', 'unknown', 'track()'],
  ['unknown', 'unknown', `await db.query('select 1')`],
  ['unknown', 'no', 'await api.get(1)'],
])('throws is %s and writes is %s for %s', (throws, writes, code) => {
  const { tree, call } = callIn(`async function f(given) { ${code} }; await §1f()`)
  expect(getEffects(tree, call.parent!)).toEqual({ throws, writes })
})

test('a tree is kept for as long as nothing that it has seen changes', () => {
  const { root } = writeSources({ 'a.ts': 'one', 'b.ts': 'two' })
  const mentions = () => openSourceTree(root).mentioning('one').length
  expect([mentions(), openSourceTree(root) === openSourceTree(root)]).toEqual([1, true])
  writeFileSync(join(root, 'b.ts'), 'one')
  expect(mentions()).toBe(2)
  writeFileSync(join(root, 'c.ts'), 'one')
  expect(mentions()).toBe(3)
  rmSync(join(root, 'a.ts'))
  expect(mentions()).toBe(2)

  const target = (tree = openSourceTree(root)) => tree.resolve('~/c', tree.file('b.ts')!)
  expect(target()).toBeUndefined()
  writeFileSync(join(root, 'tsconfig.json'), '{ "compilerOptions": { "paths": { "~/*": ["./*"] } } }')
  expect(target()).toBe(join(root, 'c.ts'))
})
