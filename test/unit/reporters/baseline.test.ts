import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { redactKey } from '../../../src/core/keys/redact.ts'
import { createMatcher } from '../../../src/reporters/baseline/entry.ts'
import { createPageEntry } from '../../../src/reporters/baseline/routes.ts'
import { createMask } from '../../../src/reporters/baseline/mask.ts'
import { listStaleEntries, readBaseline, updateBaseline } from '../../../src/reporters/baseline/file.ts'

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

function createProject(files) {
  const root = mkdtempSync(join(tmpdir(), 'baseline-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true })
    writeFileSync(join(root, file), content)
  }
  return root
}

const fileWith = (content, files = {}) => join(createProject({ ...files, 'known.json': content }), 'known.json')
const read = (path) => readBaseline(path, dirname(path))
const update = (path, ...rest) => updateBaseline(path, dirname(path), ...rest)
const entryWith = (fields) => ({ ...entries[1], ...fields })
const matches = (known, found) => createMatcher([entryWith(known)])(entryWith(found)).length > 0

test.for([
  ['UTF-8', VERSION_1],
  ['a BOM and CRLF', `\uFEFF${VERSION_1.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', utf16(`\uFEFF${VERSION_1}`)],
  ['UTF-16BE', utf16(`\uFEFF${VERSION_1}`).swap16()],
])('%s reads the same', ([, content]) => expect(read(fileWith(content))).toEqual(entries))

test.for([
  ['merge-conflict marks at line 4', VERSION_1.replace('    {', '<<<<<<< ours\n    {')],
  ['not valid JSON', VERSION_1.slice(0, -5)],
  ['version 3, which is newer', '{ "version": 3 }'],
  ['UTF-16 with no byte-order mark', utf16(VERSION_1.replace('é', 'e'))],
  ['at entries.0.rule', VERSION_1.replace('"rule"', '"rules"')],
  ['neither UTF-8 nor UTF-16', Buffer.from(VERSION_1, 'latin1')],
])('a file with the fault "%s" is named and left as it is', ([cause, content]) => {
  const path = fileWith(content)
  expect(() => update(path, [], () => true)).toThrow(new RegExp(`known\\.json: .*${cause}`))
  expect(readFileSync(path)).toEqual(Buffer.from(content))
})

test('an update sorts, drops repeats, keeps what it did not see and leaves no draft', () => {
  const path = fileWith(JSON.stringify({ version: 1, entries: [entries[1], { ...entries[0], rule: 'gone' }] }))
  expect(update(path, [entries[0], entries[0]], (entry) => entry.in === 'a.test.tsx')).toHaveLength(2)
  expect(readFileSync(path, 'utf8')).toBe(VERSION_1.replace('1', '2'))
  expect(readdirSync(dirname(path))).toEqual(['known.json'])
})

const SOURCE = {
  'src/keys.ts': `// Ask ada.
    const keys = [['i18n'], ['2fa'], ['posts', 'byUserId', { id, status: 'open' }, '1'], [\`user-\${id}\`], 'help@example.com']
    trpc.post.byId.useQuery(); fetch(\`/api/v2/users/\${id}?sort=\${by}\`)
    if (import.meta.vitest) sign('inline')`,
  'src/routes/orders.$id.tsx': `export default () => <p>It's here, grace</p>`,
  'src/keys.test.ts': `use(['menu', 'plaintoken', 'quiet-harbour-lantern', 'ada@example.com'])`,
  'src/mocks/users.ts': `export const name = 'mocked'`,
  'src/handlers.ts': `import { http } from 'msw'; const name = 'handled'`,
  'dist/old.js': `'built'`,
}

test.for([
  [['i18n']],
  [['2fa']],
  [['posts', 'byUserId', { id: null, status: 'open' }]],
  [['menu']],
  [
    ['posts', 17, '1', 'ada', 'grace', 'inline', 'mocked', 'handled', 'built', 'help@example.com'],
    ['posts', ...'*********'],
  ],
  [
    ['menu', 'plaintoken', 'quiet-harbour-lantern', 'ada@example.com'],
    ['menu', '*', '*', '*'],
  ],
  [['quiet-harbour-lantern'], ['*']],
  [['user-ada'], ['user-*']],
  [['post.byId']],
  [['/api/v2/users/ada?sort=open&ada=1'], ['/api/v2/users/*?sort=*&*']],
  [
    [['post', 'byId'], { type: 'query', input: { id: 'a', ada: [1], grace: true } }],
    [['post', 'byId'], { input: { '*': '*', id: '*' }, type: 'query' }],
  ],
])('the key %j keeps only what the source spells out', ([queryKey, expected = queryKey]) => {
  const masked = createMask(createProject(SOURCE)).maskEntry(entryWith({ queryKey }))
  expect(JSON.stringify(masked.queryKey)).toBe(JSON.stringify(expected))
})

test("a route's data and its parameters are masked, in the key too", () => {
  const [finding, mask] = [
    { rule: 'waterfall', queryKey: ['posts', 'open', 'byUserId'] },
    createMask(createProject(SOURCE)),
  ]
  const queryKey = ['posts', '*', 'byUserId']
  expect(createPageEntry({ name: '/orders/ada?status=open' }, finding, mask)).toMatchObject({
    in: '/orders/*',
    queryKey,
  })
  const page = { name: '/orders/open', route: '/orders/[status]' }
  expect(createPageEntry(page, finding, mask)).toMatchObject({ in: page.route, queryKey })
})

test("a linked package's words count, and a project with no source is refused", () => {
  const root = createProject({
    'web/package.json': '{ "dependencies": { "api": "workspace:*", "vendor": "1" } }',
    'node_modules/vendor/index.js': `'vendored'`,
    'api/keys.ts': `'shared'`,
    'empty/known.json': '',
  })
  symlinkSync(join(root, 'api'), join(root, 'node_modules/api'), 'junction')
  const found = entryWith({ queryKey: ['shared', 'vendored'] })
  expect(createMask(join(root, 'web')).maskEntry(found).queryKey).toEqual(['shared', '*'])
  expect(() => createMask(join(root, 'empty')).maskEntry(found)).toThrow('holds no source')
})

test('an entry always hides the finding that it was made of', () => {
  const { maskEntry } = createMask(createProject(SOURCE))
  const text = fc.string({
    unit: fc.constantFrom(...'/?&=*-. 1', 'posts', 'id', 'token', 'ada', 'a@b.co'),
    maxLength: 7,
  })
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 2 }, text, fc.nat(), fc.array(tie('value')), fc.dictionary(text, tie('value'))),
  }))
  fc.assert(
    fc.property(text, fc.array(value, { maxLength: 3 }), (route, key) => {
      const found = entryWith({ in: `/${route}`, queryKey: redactKey(key) })
      expect(matches(maskEntry(found), found)).toBe(true)
    }),
    { seed: 1, numRuns: 500 },
  )
})

test.for([
  [['posts', '*'], ['posts', 'any text'], true],
  [['posts', '*'], ['posts', { page: 1 }], true],
  [['posts', '*'], ['posts', 1, 'comments'], false],
  [['i18n'], ['2fa'], false],
  [['a', { id: '*' }], ['a', { id: 1, page: 1 }], false],
  [['a', { id: '*', page: '*' }], ['a', { id: 1 }], false],
  [['/api/users/*'], ['/api/users/ada'], true],
  [['/api/users/*'], ['/api/users/1/posts'], false],
  [['/go?to=*'], ['/go?to=/a/b'], true],
  [['a*a'], ['a'], false],
])('the entry %j and the key %j: %s', ([stored, found, expected]) =>
  expect(matches({ queryKey: stored }, { queryKey: found })).toBe(expected),
)

test.for([{ in: 'c.test.tsx' }, { rule: 'lost-prefetch' }, { file: 'app/src/b.tsx' }, { file: '' }])(
  'an entry does not hide a finding with %j, nor the other way round',
  (change) => expect([matches({}, change), matches(change, {})]).toEqual([false, false]),
)

test.for([
  [{ queryKey: ['/api/users/*/day-*-*'] }, { queryKey: ['/api/users/17/day-01-02'] }, true],
  [{ queryKey: ['a', { 'row-*': 'x', token: '[redacted]' }] }, { queryKey: ['a', { 'row-1': 'x', token: 'b' }] }, true],
  [{ queryKey: ['a', { session: { id: '*' } }] }, { queryKey: ['a', { session: { id: 1 } }] }, true],
  [{ queryKey: ['a', 'ada@example.com'] }, { queryKey: ['a', 'ada@example.com'] }, true],
  [{ queryKey: ['/users/ada%*.com'] }, { queryKey: ['/users/ada%40example.com'] }, true],
  [{ in: '/a/*?session=plain&sort=name' }, { in: '/a/1?session=[redacted]&sort=name' }, true],
  [{ file: 'test/utils.tsx' }, { file: '' }, true],
  [{ file: 'test/utils.tsx' }, { file: 'test/utils.tsx' }, true],
  [{ file: '' }, { file: 'src/b.tsx' }, true],
  [{ file: 'pages/a.vue' }, { file: 'app/pages/a.vue' }, true],
  [{ file: 'src/b.tsx' }, { file: '' }, false],
  [{ file: 'src/b.tsx' }, { file: 'app/src/b.tsx' }, false],
])('version 1 stored %j, and the finding has %j: %s', ([stored, fields, expected]) => {
  const files = { 'test/utils.tsx': 'render(page)', 'app/pages/a.vue': '', 'src/b.tsx': '', 'app/src/b.tsx': '' }
  const path = fileWith(JSON.stringify({ version: 1, entries: [entryWith(stored)] }), files)
  const found = entryWith({ ...fields, queryKey: redactKey(entryWith(fields).queryKey) })
  const isHidden = () => createMatcher(read(path))(found).length > 0
  expect(isHidden()).toBe(expected)
  // An update that keeps the entry writes it as version 2.
  update(path, [], () => false)
  expect([isHidden(), readFileSync(path, 'utf8')]).toEqual([expected, expect.not.stringMatching(/ada@|plain/)])
})

test('of 9,800 stale entries, a few are listed and the rest counted', () => {
  const known = Array.from({ length: 9801 }, (_, index) => entryWith({ in: `${index}.test.tsx` }))
  const lines = listStaleEntries(known, new Set([known[0]]), () => true)
  expect([lines.length, lines[1], lines.at(-1)]).toEqual([
    12,
    "  waterfall ['b'] at src/b.tsx in 1.test.tsx",
    '  and 9,790 more entries',
  ])
})
