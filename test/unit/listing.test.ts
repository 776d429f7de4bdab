import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { summarizeRun } from '../../src/report/run-summary.ts'
import { formatCommentNotes } from '../../src/report/silenced.ts'

const missing = (name, file, line, { advice = '', ...rest } = {}) => ({
  rule: 'missing-prefetch',
  severity: 'error',
  queryKey: [name],
  location: { file, line, column: 1 },
  message: `Nothing prefetched \`['${name}']\`.`,
  fix: `Await \`a. b\` on the server.${advice}`,
  ...rest,
})
const page = (name, findings, rest = {}) => ({ kind: 'page', name, findings, ...rest })
const textOf = (audits) => stripVTControlCharacters(summarizeRun(audits, () => undefined).blocks.join('\n\n'))

test('a rule that recurs is explained once, above its places by the file to change', () => {
  const advice = ' Set a `staleTime`. It helps.'
  const cost = { milliseconds: 80, requests: 1, bytes: 0 }
  expect(
    textOf([
      page('/a', [
        missing('one', 'list.tsx', 1, { fixIn: 'routes/a.tsx', cost, diff: 'diff', safety: 'safe' }),
        missing('two', 'menu.tsx', 2, { advice }),
        missing('three', 'card.tsx', 3, { fixIn: 'routes/a.tsx', advice: ` Mind \`three\`.${advice}` }),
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
      Fix, for each: Await \`a. b\` on the server."
  `)
})

test('the start that the fixes of one file share is said once', () => {
  const add = (name, line) => missing(name, 'a.tsx', line, { fix: `Have the loader prefetch: \`${name}Query\`.` })
  expect(textOf([page('/', [add('one', 10), add('two', 9), add('three', 11)])])).toMatchInlineSnapshot(`
    "✖ missing-prefetch in 3 places on /
      Nothing prefetched the query.
      a.tsx
        Have the loader prefetch:
        a.tsx:9:1 ['two']
          \`twoQuery\`.
        a.tsx:10:1 ['one']
          \`oneQuery\`.
        a.tsx:11:1 ['three']
          \`threeQuery\`."
  `)
})

test('a key that is set against another is not called "the query"', () => {
  const mismatch = (name, line) =>
    missing(name, 'a.tsx', line, { message: `The server prefetched \`['all']\`, but the hook reads \`['${name}']\`.` })
  expect(textOf([page('/', ['one', 'two', 'three'].map(mismatch))])).toContain('but the hook reads another key.')
})

test('thirty findings say their general fix once, and keep every place', () => {
  const findings = Array.from({ length: 30 }, (_, id) => missing(`query${id}`, `route${id % 3}.tsx`, id + 1))
  const text = textOf([page('/', findings)])
  expect(text.match(/Await/g)).toHaveLength(1)
  expect(text.split('\n')).toHaveLength(36)
  for (const { location } of findings) expect(text).toContain(`${location.file}:${location.line}:1`)
})

test('a page counts once for all its visitors, who are named, and an edit says how safe it is', () => {
  const found = missing('one', 'a.tsx', 1, { diff: 'diff', safety: 'unsafe', risk: 'It may reorder.' })
  const visits = ['guest', 'member', 'admin'].map((visitor) => page('/', [found], { visitor }))
  expect(textOf(visits)).toMatch(/\n {2}Unsafe edit: It may reorder\.\n {2}On \/\n {2}For guest, member, admin$/)
})

test('what comments silenced is counted once, on however many pages', () => {
  const account = { silenced: [missing('one', 'a.tsx', 1), missing('two', 'a.tsx', 2)], faultyComments: ['Faulty.'] }
  expect(formatCommentNotes([account, account, {}])).toEqual(['Faulty.', 'Comments silenced 2 findings.'])
  expect(formatCommentNotes([{}])).toEqual([])
})
