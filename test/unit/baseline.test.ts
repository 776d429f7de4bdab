import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { createMatcher, entryFor } from '../../src/report/baseline-entry.ts'
import { readBaseline, staleEntryLines, updateBaseline } from '../../src/report/baseline.ts'

// Users commit files in this form, so every later release must read it.
const VERSION_1 = `{
  "version": 1,
  "entries": [
    { "in": "a.test.tsx", "rule": "missing-prefetch", "queryKey": ["café","*"], "file": "src/a.tsx" },
    { "in": "b.test.tsx", "rule": "waterfall", "queryKey": ["b"], "file": "src/b.tsx" }
  ]
}
`
const { entries } = JSON.parse(VERSION_1)
const utf16 = (text) => Buffer.from(text, 'utf16le')

function fileWith(content) {
  const directory = mkdtempSync(join(tmpdir(), 'baseline-'))
  onTestFinished(() => rmSync(directory, { recursive: true }))
  writeFileSync(join(directory, 'known.json'), content)
  return join(directory, 'known.json')
}

test.for([
  ['UTF-8', VERSION_1],
  ['a BOM and CRLF', `\uFEFF${VERSION_1.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', utf16(`\uFEFF${VERSION_1}`)],
  ['UTF-16BE', utf16(`\uFEFF${VERSION_1}`).swap16()],
  ['UTF-16LE with no BOM', utf16(VERSION_1)],
])('%s reads the same', ([, content]) => expect(readBaseline(fileWith(content))).toEqual(entries))

test.for([
  ['merge-conflict marks at line 4', VERSION_1.replace('    {', '<<<<<<< ours\n    {')],
  ['not valid JSON', VERSION_1.slice(0, -5)],
  ['version 2, which is newer', '{ "version": 2 }'],
  ['at entries.0.rule', VERSION_1.replace('"rule"', '"rules"')],
  ['neither UTF-8 nor UTF-16', Buffer.from(VERSION_1, 'latin1')],
])('a file with the fault "%s" is named and left as it is', ([cause, content]) => {
  const path = fileWith(content)
  expect(() => updateBaseline(path, [], () => true)).toThrow(new RegExp(`known\\.json: .*${cause}`))
  expect(readFileSync(path)).toEqual(Buffer.from(content))
})

test('an update sorts, drops repeats, keeps what it did not see and leaves no draft', () => {
  const path = fileWith(JSON.stringify({ version: 1, entries: [entries[1], { ...entries[0], rule: 'gone' }] }))
  expect(updateBaseline(path, [entries[0], entries[0]], (scope) => scope === 'a.test.tsx')).toBe(2)
  expect(readFileSync(path, 'utf8')).toBe(VERSION_1)
  expect(readdirSync(dirname(path))).toEqual(['known.json'])
})

test.for([
  [
    ['user', 17, 'posts'],
    ['user', '*', 'posts'],
  ],
  [
    ['order', '3f2b8c1e-aaaa-4bbb-8ccc-1234567890ab', '2026-01-01', 'VxStGXRaZkjdHiBmyT'],
    ['order', '*', '*', '*'],
  ],
  [['/api/v2/users/17'], ['/api/v2/users/*']],
  [
    [['post', 'byId'], { type: 'query', input: { id: 'a1' } }],
    [['post', 'byId'], { input: { id: '*' }, type: 'query' }],
  ],
])('the key %j is recorded as %j', ([queryKey, expected]) => {
  expect(JSON.stringify(entryFor('a.test.tsx', { rule: 'waterfall', queryKey }).queryKey)).toBe(
    JSON.stringify(expected),
  )
})

test.for([
  ['the same file', 'src/a.tsx', 'src/a.tsx', true],
  ['a hook in a package, recorded at the test that rendered it', 'test/utils.tsx', '', true],
  ['a hook in a package, recorded with no file', '', '', true],
  ['a finding that has gained a location', '', 'src/a.tsx', true],
  ['a root that has moved up', 'pages/a.vue', 'app/pages/a.vue', true],
  ['another file', 'src/a.tsx', 'src/data.tsx', false],
])('a stored entry and %s', ([, stored, file, matches]) => {
  const known = readBaseline(fileWith(VERSION_1.replace('src/a.tsx', stored)))
  const found = { ...entries[0], file }
  const match = createMatcher(known)
  expect(match(found)).toEqual(matches ? [known[0]] : [])
  expect(staleEntryLines(known, [found], (scope) => scope === found.in)).toHaveLength(matches ? 0 : 2)
  for (const change of [{ in: 'c.test.tsx' }, { rule: 'waterfall' }, { queryKey: ['café'] }])
    expect(match({ ...found, ...change })).toEqual([])
})
