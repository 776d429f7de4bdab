import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { toPublicReport } from '../../../src/reporters/json.ts'
import { summarizeRun } from '../../../src/reporters/run-summary.ts'
import { formatCommentNotes } from '../../../src/reporters/silenced.ts'
import { arrive, dehydrate, getFindings, loadFetch, prefetch, read, readData } from '../../support/events.ts'

const missing = (name, file, line, { advice = [], ...rest } = {}) => {
  const fixParts = ['Await it on the server.', ...advice]
  return {
    rule: 'missing-prefetch',
    severity: 'error',
    queryKey: [name],
    location: { file, line, column: 1 },
    message: `Nothing prefetched \`['${name}']\`.`,
    summary: 'Nothing prefetched the query.',
    fix: fixParts.join(' '),
    fixParts,
    ...rest,
  }
}
const page = (name, findings, rest = {}) => ({ kind: 'page', name, findings, ...rest })
const getText = (audits) => stripVTControlCharacters(summarizeRun(audits, () => undefined).blocks.join('\n\n'))

test('a rule that recurs is explained once, above its places by the file to change', () => {
  const advice = ['Set a `staleTime`.', 'It helps.']
  const cost = { milliseconds: 80, requests: 1, bytes: 0 }
  expect(
    getText([
      page('/a', [
        missing('one', 'list.tsx', 1, { fixIn: 'routes/a.tsx', cost, diff: 'diff', safety: 'safe' }),
        missing('two', 'menu.tsx', 2, { advice }),
        missing('three', 'card.tsx', 3, { fixIn: 'routes/a.tsx', advice: ['Mind `three`.', ...advice] }),
      ]),
    ]),
  ).toMatchInlineSnapshot(`
    "✖ missing-prefetch in 3 places on /a
      Nothing prefetched the query.
      routes/a.tsx
        card.tsx:3:1 ['three']
          Mind \`three\`. [1]
        list.tsx:1:1 ['one'] 80 ms of waiting, 1 request, safe edit ready
      menu.tsx
        menu.tsx:2:1 ['two'] [1]
      [1] Set a \`staleTime\`. It helps.
      Fix, for each: Await it on the server."
  `)
})

/** Gives each finding a line of its own, as when three hooks have the fault. */
const listFindings = (load) =>
  getText([
    page(
      '/',
      getFindings(load).map((found, line) => ({ ...found, location: { file: 'a.tsx', line, column: 1 } })),
    ),
  ])
const NAMES = ['one', 'two', 'three']

test("a rule's summary and fix are said once without a key, and each place has its detail", () => {
  const keys = NAMES.map((name) => [name])
  const browser = keys.map((key, index) => [arrive(key, { shape: { bytes: 1000 * (index + 1) } })])
  expect(listFindings({ server: [keys.map((key) => prefetch(key)), dehydrate(keys)], browser })).toMatchInlineSnapshot(`
    "▲ unused-prefetch in 3 places on /
      Nothing read the query.
      a.tsx
        a.tsx:0:1 ['three'] 1 request, 3 kB
          The server fetched it and sent 3 kB to the browser for nothing.
        a.tsx:1:1 ['two'] 1 request, 2 kB
          The server fetched it and sent 2 kB to the browser for nothing.
        a.tsx:2:1 ['one'] 1 request, 1 kB
          The server fetched it and sent 1 kB to the browser for nothing.
      Fix, for each: Remove the prefetch of the query. If a later interaction reads it, keep it and add \`meta: { prefetchGuard: 'ignore' }\`."
  `)
})

test('a query function is named without its key', () => {
  const keys = NAMES.map((name) => [name])
  const browser = keys.map((key) => [arrive(key, { shape: { bytes: 130_000 } }), readData(key)])
  expect(listFindings({ server: [keys.map((key) => prefetch(key)), dehydrate(keys)], browser })).toMatch(
    /\n  The query adds 130 kB [^]*Fix, for each: Return only what the page shows from the query function, or page/,
  )
})

test('a key that is set against another is not called "the query"', () => {
  const prefetched = NAMES.map((name) => [name, '1'])
  const text = listFindings({
    server: [prefetched.map((key) => prefetch(key)), dehydrate(prefetched), NAMES.map((name) => read([name, 1]))],
    browser: [prefetched.map((key) => arrive(key)), NAMES.map((name) => loadFetch([name, 1]))],
  })
  expect(text).toContain("The server prefetched `['two', '1']`, but the hook reads `['two', 1]`")
})

test('findings from a JSON report, which has no parts, are listed whole', () => {
  const audits = [
    page(
      '/',
      NAMES.map((name, line) => missing(name, 'a.tsx', line)),
    ),
  ]
  const json = JSON.stringify(toPublicReport({ version: 1, audits }))
  expect(json).not.toMatch(/summary|fixParts/)
  expect(getText(JSON.parse(json).audits)).toMatch(
    /Nothing prefetched `\['two'\]`[^]*Fix, for each: Await it on the server/,
  )
})

test('thirty findings say their general fix once, and keep every place', () => {
  const findings = Array.from({ length: 30 }, (_, id) => missing(`query${id}`, `route${id % 3}.tsx`, id + 1))
  const text = getText([page('/', findings)])
  expect(text.match(/Await/g)).toHaveLength(1)
  expect(text.split('\n')).toHaveLength(36)
  for (const { location } of findings) expect(text).toContain(`${location.file}:${location.line}:1`)
})

test('a page counts once for all its visitors, who are named, and an edit says how safe it is', () => {
  const found = missing('one', 'a.tsx', 1, { diff: 'diff', safety: 'unsafe', risk: 'It may reorder.' })
  const visits = ['guest', 'member', 'admin'].map((visitor) => page('/', [found], { visitor }))
  expect(getText(visits)).toMatch(/\n {2}Unsafe edit: It may reorder\.\n {2}On \/\n {2}For guest, member, admin$/)
})

test('what comments silenced is counted once, on however many pages', () => {
  const account = { silenced: [missing('one', 'a.tsx', 1), missing('two', 'a.tsx', 2)], faultyComments: ['Faulty.'] }
  expect(formatCommentNotes([account, account, {}])).toEqual(['Faulty.', 'Comments silenced 2 findings.'])
  expect(formatCommentNotes([{}])).toEqual([])
})
