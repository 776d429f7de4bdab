// Source that cannot be read costs an edit, and the finding says so.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { originalPosition } from '../../../src/dev-server/original-position.ts'
import { writeFixes } from '../../../src/autofix/index.ts'
import { readSource } from '../../../src/analysis/syntax/source-file.ts'
import { fixesFor, startApp } from '../../support/fixes.ts'

const DEEP = 20_000
const TOO_DEEP = 'is nested past the limit of 500 levels'

test.each(
  Object.entries({
    brackets: `${'['.repeat(DEEP)}${']'.repeat(DEEP)}`,
    elements: `${'<a>'.repeat(DEEP)}${'</a>'.repeat(DEEP)}`,
    templates: `${'`${'.repeat(DEEP)}1${'}`'.repeat(DEEP)}`,
    arrows: `${'x =>\n'.repeat(DEEP)}1`,
    operators: `${'!'.repeat(DEEP)}x`,
    keywords: `${'typeof\n'.repeat(DEEP)}x`,
    sums: `${'x +\n'.repeat(DEEP)}1`,
    calls: `x${'\n.a()'.repeat(DEEP)}`,
    branches: `${'if (x) y;\nelse '.repeat(DEEP)}z`,
    conditions: `${'if (x)\n'.repeat(DEEP)}z`,
    types: `let x: ${'A<B, '.repeat(DEEP)}C${'>'.repeat(DEEP)}`,
    'a little past the limit': `${'['.repeat(501)}${']'.repeat(501)}`,
  }),
)('stops at nested %s', (_, code) => expect(readSource('a.tsx', Buffer.from(code))).toBe(TOO_DEEP))

test.each(
  Object.entries({
    statements: 'a.b(c)\n'.repeat(DEEP),
    'a list': `[${'{ a: 1 }, '.repeat(DEEP)}]`,
    markup: `<ul>${'<li a="b">{c}<br /></li>'.repeat(5000)}</ul>`,
    'a union': `type A = ${`| 'a'\n`.repeat(1000)}`,
    comparisons: 'if (a < b) c()\n'.repeat(5000),
    nesting: `${'['.repeat(490)}${']'.repeat(490)}`,
  }),
)('reads long %s', (_, code) => expect(readSource('a.tsx', Buffer.from(code))).toHaveProperty('program'))

test.each([
  ['has a syntax error', '§1useQuery('],
  ['is larger than the limit of 2 MB', `§1useQuery(a)${' '.repeat(5_000_000)}`],
])('says that the file %s', (reason, code) => {
  expect(fixesFor({ 'a.tsx': code }).fix).toBe(
    `General advice. No edit is offered, because the source could not be read: \`a.tsx\` ${reason}.`,
  )
})

test('names a file that it passed over, and still fixes the route', () => {
  const deep = `// createRootRouteWithContext\n${'('.repeat(8000)}1${')'.repeat(8000)}`
  const { fix, diff } = fixesFor({ ...startApp('', `§1useQuery(tagsQuery('a'))`), 'deep.ts': deep })
  expect(fix).toContain(`Not all of the source was read: \`deep.ts\` ${TOO_DEEP}.`)
  expect(diff).toBeDefined()
})

test.each([
  ['routes/post.tsx', 'latin1', '`routes/post.tsx` is not UTF-8'],
  ['tags.ts', 'latin1', 'it would copy text from a file that is not UTF-8'],
  ['tags.ts', 'utf16le', 'the source could not be read: `tags.ts` is not UTF-8'],
] as const)('offers no edit when %s is saved as %s', (name, encoding, reason) => {
  const { judgement, root, diff } = fixesFor({
    ...startApp('', '§cuseTags() // é', `import { useTags } from '../tags'`),
    'tags.ts': `import { tagsQuery } from './queries'\nexport const useTags = () => §1useQuery(tagsQuery('café'))`,
  })
  expect(diff).toContain(`tagsQuery('café')`)
  writeFileSync(join(root, name), readFileSync(join(root, name), 'utf8'), encoding)
  const [finding] = writeFixes(judgement, { root }).findings
  expect([finding.fix, finding.diff]).toEqual([expect.stringContaining(`because ${reason}.`), undefined])
})

function withoutColumns(page, more?, column = 1) {
  const { judgement, root } = fixesFor(startApp('', page, more))
  for (const { location, callers = [] } of judgement.findings)
    for (const place of [location, ...callers]) place.column = column
  return writeFixes(judgement, { root }).findings[0]!
}

test('finds a hook and its caller by their lines alone', () => {
  const hook = 'const useTags = (id) => String(§1useQuery(tagsQuery(id)).data)'
  expect(withoutColumns(`show(§cuseTags('a'))\nuseTags('b')`, hook).diff).toMatch(/\+.*tagsQuery\('a'\)/)
})

test('finds a hook when the map leads to the markup before it', () => {
  expect(withoutColumns(`return show(<p>{§1useQuery(tagsQuery('a')).data}</p>)`, '', 17).diff).toBeDefined()
})

test('does not guess between two hooks on a line', () => {
  const { fix, diff } = withoutColumns(`return [§1useQuery(tagsQuery('a')), useQuery(tagsQuery('b'))]`)
  expect([fix, diff]).toEqual([expect.stringContaining('the source map leads to no one call on line'), undefined])
})

test.each(['useQuery(', '(0, lib.useQuery)('])('a map of lines gives the column of the second `%s`', (callee) => {
  const source = 'const all = [useQuery<A>(a), useQuery(b)]'
  const lines = ['const all = [', `${callee}a),`, `${callee}b)]`]
  const map = { version: 3, sources: ['a.ts'], sourcesContent: [source], names: [], mappings: 'AAAA;AAAI;AAAA' }
  const column = callee.startsWith('(') ? callee.length : 1
  expect(originalPosition(lines.join('\n'), map, { line: 3, column })).toEqual({
    source: 'a.ts',
    line: 1,
    column: source.lastIndexOf('useQuery') + 1,
  })
})
