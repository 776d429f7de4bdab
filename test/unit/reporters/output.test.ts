import { stripVTControlCharacters } from 'node:util'
import { createTwoFilesPatch } from 'diff'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { covers } from '../../../src/core/keys/match.ts'
import { Announcer } from '../../../src/dev-server/announcer.ts'
import { formatAnnotations } from '../../../src/reporters/github.ts'
import { prefixSource, sharedPrefix } from '../../../src/core/keys/prefix.ts'
import { summarizeRun } from '../../../src/reporters/run-summary.ts'

const finding = (queryKey, line = 1, rest = {}) => ({
  rule: 'unused-prefetch',
  severity: 'warn',
  queryKey,
  location: { file: 'a.ts', line, column: 1 },
  message: 'Message.',
  fix: 'Change it.',
  ...rest,
})
const page = (name, ...findings) => ({ kind: 'page', name, findings })
const times = (length, make) => Array.from({ length }, (_, index) => make(index + 1))
const getText = (audits) => stripVTControlCharacters(summarizeRun(audits, () => undefined).blocks.join('\n\n'))

test('one query behind findings on many pages is said once, with the entry that settles it', () => {
  const key = (id) => [{ _id: 'getTeam', path: { id } }]
  expect(getText(times(12, (id) => page(`/${id}`, finding(key(id), id))))).toMatchInlineSnapshot(`
    "▲ unused-prefetch a.ts:1:1
      Message.
      Fix: Change it.
      Also at a.ts:2:1, a.ts:3:1, a.ts:4:1 and 8 more
      Seen on 12 pages: /1, /2, /3 and 9 more
      If that is meant, one \`ignore\` entry settles it: { queryKey: [{ _id: 'getTeam' }], rules: ['unused-prefetch'] }"
  `)
})

test('queries that share only a line are offered no entry', () => {
  const text = getText(['a', 'b', 'c'].map((name) => page(`/${name}`, finding([{ _id: name, host: 'api' }]))))
  expect([text.includes('Seen on 3 pages'), text.includes('ignore')]).toEqual([true, false])
})

test('findings of different causes at one line stay apart', () => {
  const lost = (cause) => page(`/${cause}`, finding(['a'], 1, { rule: 'lost-prefetch', cause }))
  expect(getText([lost('failed'), lost('not-awaited')]).match(/^▲.*/gm)).toEqual([
    '▲ lost-prefetch (failed) a.ts:1:1',
    '▲ lost-prefetch (not-awaited) a.ts:1:1',
  ])
})

test('the callers of one custom hook each get their own fix', () => {
  const through = (name, line) =>
    finding([name], 1, {
      location: { file: 'hooks.ts', line: 1, column: 1, name: 'useList' },
      callers: [{ file: 'page.ts', line, column: 1 }],
      fix: `Change ${name}.`,
    })
  expect(getText([page('/', through('films', 1), through('books', 2))]).match(/Change \w+/g)).toEqual([
    'Change films',
    'Change books',
  ])
})

test('283 unrelated warnings fit on a few screens, and all are counted', () => {
  const lines = getText(times(283, (id) => page(`/${id}`, finding([`query${id}`], id)))).split('\n')
  expect(lines.length).toBeLessThan(70)
  expect(lines[0]).toBe('▲ unused-prefetch in 283 places')
  expect(lines.filter((line) => line.includes('a.ts:'))).toHaveLength(30)
  expect(lines.at(-2)).toBe('  The JSON report also lists 253 warnings.')
})

test('the cost, the count and the diff are shown, the last one inert', () => {
  const diff = createTwoFilesPatch('a/r.ts', 'b/r.ts', 'one\r\n-- two\r\n', 'one\r\n++ \u001b[2J\r\n')
  const cost = { milliseconds: 240, requests: 3, bytes: 1500 }
  expect(getText([page('/', finding(['a'], 1, { diff, cost, count: 3 }))])).toMatchInlineSnapshot(`
    "▲ unused-prefetch a.ts:1:1
      Message.
      Cost, for 3 rows of a list: 240 ms of waiting, 3 requests, 1.5 kB
      Fix: Change it.
      @@ r.ts:1
       one
      --- two
      +++ \\u001b[2J
      On /"
  `)
})

test('the dev terminal tells of a query once, and once more when it is on three pages', () => {
  const said = []
  const announcer = new Announcer({ warn: (text) => said.push(stripVTControlCharacters(text)) }, () => undefined)
  for (const id of [1, 1, 2, 3, 4, 5]) announcer.announce(page(`/${id}`, finding(['team', id])))
  expect(said).toEqual([
    expect.stringContaining('/1: 1 warning'),
    "▲ unused-prefetch a.ts:1:1 ['team', 3] is now on 3 pages\n  If that is meant, one `ignore` entry settles it: { queryKey: ['team'], rules: ['unused-prefetch'] }",
  ])
})

test('GitHub gets the ten annotations of a kind that it shows, one for each line first, and is told of the rest', () => {
  const errors = times(12, (id) => finding(['row', id], 1, { severity: 'error' }))
  const audits = [page('/', ...errors, finding(['last'], 2, { severity: 'error' }), finding(['spare'], 3))]
  const lines = formatAnnotations(summarizeRun(audits, () => undefined).groups, '/', '/')
  expect(lines.map((line) => line.split(' ')[0])).toEqual([...times(10, () => '::error'), '::warning', '::notice'])
  expect([lines[1], lines.at(-1)]).toEqual([
    expect.stringContaining('line=2'),
    expect.stringContaining('3 more findings'),
  ])
})

test('a prefix that is offered compiles, and covers its keys however long they are', () => {
  const part = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.string({ minLength: 250, maxLength: 260 }),
    fc.constant({ a: 1 }),
  )
  const name = fc.constantFrom('list', 'q'.repeat(300), { _id: 'list', body: { text: 'q'.repeat(300) } }, ['a', 'b'])
  fc.assert(
    fc.property(name, fc.array(fc.array(part, { maxLength: 3 }), { minLength: 1, maxLength: 3 }), (first, tails) => {
      const keys = tails.map((tail) => JSON.parse(JSON.stringify([first, ...tail])))
      const prefix = new Function(`return ${prefixSource(sharedPrefix(keys))}`)()
      expect(keys.filter((key) => !covers(prefix, key))).toEqual([])
      expect(covers(prefix, ['other'])).toBe(false)
    }),
    { seed: 9, numRuns: 200 },
  )
})
