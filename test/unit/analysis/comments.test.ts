import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { findIgnoreComment } from '../../../src/core/comments.ts'
import { createIgnoreEdit } from '../../../src/analysis/comments/edit.ts'
import { createCommentReader, readComments } from '../../../src/analysis/comments/read.ts'
import { addComment, validateReason } from '../../../src/analysis/comments/write.ts'
import { writeSources } from '../../support/sources.ts'

const SAYS = 'prefetch-guard-ignore missing-prefetch: too slow'

/** The names of the calls `a()`, `b()` and so on that the file's comments silence. */
function silencedIn(text, file = 'page.tsx', rule = 'missing-prefetch') {
  const read = readComments(file, Buffer.from(text))
  return text
    .split(/\r\n|\r|\n/)
    .flatMap((source, index) =>
      findIgnoreComment(rule, [{ file, line: index + 1, column: 1 }], () => read)
        ? (source.match(/\b[a-d](?=\()/g) ?? [])
        : [],
    )
    .join('')
}

describe('a comment covers', () => {
  test.for([
    ['the statement below it', `a()\n// ${SAYS}\nb()\nc()`, 'b'],
    ['all its lines', `// ${SAYS}\nconst x = f(\n  a(),\n  b(),\n)\nc()`, 'ab'],
    ['a whole function', `// ${SAYS}\nexport function F() {\n  a()\n  b()\n}\nc()`, 'ab'],
    ['it past blank lines and other comments', `// ${SAYS}\n\n// eslint-disable-next-line\na()\nb()`, 'a'],
    ['one item of a list', `Promise.all([\n  a(),\n  // ${SAYS}\n  b(),\n  c(),\n])`, 'b'],
    ['one property', `route({\n  // ${SAYS}\n  loader: () =>\n    a(),\n  head: b(),\n})`, 'a'],
    ['one element', `<p>\n  {/* ${SAYS} */}\n  <X x={a()} />\n  {b()}\n</p>`, 'a'],
    ['as a block comment', `/**\n * prefetch-guard-ignore missing-prefetch:\n * too slow\n */\na()\nb()`, 'a'],
    ['each rule of a list', `// prefetch-guard-ignore waterfall, missing-prefetch: slow\na()`, 'a'],
    ['no other rule', `// prefetch-guard-ignore waterfall: slow\na()`, ''],
    ['its file, from anywhere', `a()\n// prefetch-guard-ignore-file missing-prefetch: panels\nb()`, 'ab'],
    ['after wide characters', `const s = '😀é'\na()\n// ${SAYS} 😀\nb()\nc()`, 'b'],
    ['with CRLF and a byte-order mark', `\uFEFFa()\r\n// ${SAYS}\r\nb()\r\nc()`, 'b'],
    ['nothing from a string', `const s = \`\n// ${SAYS}\n\`\na()`, ''],
    ['nothing from the text of an element', `<p>\n  // ${SAYS}\n  {a()}\n</p>`, ''],
    ['nothing when it is only mentioned', `// We could add ${SAYS}\na()`, ''],
  ])('%s', ([, text, silenced]) => {
    expect(silencedIn(text)).toBe(silenced)
    expect(readComments('page.tsx', Buffer.from(text)).faults).toEqual([])
  })

  test.for([
    [
      'page.vue',
      `<template><p>{{ a() }}</p></template>\n<script setup lang="ts">\n// ${SAYS}\nb()\nc()\n</script>`,
      'b',
    ],
    ['page.vue', `<!-- prefetch-guard-ignore-file missing-prefetch: panels -->\n<script setup>\na()\n</script>`, 'a'],
    ['page.svelte', `<script>\n  a()\n  // ${SAYS}\n  const x = b()\n</script>\n{c()}`, 'b'],
    ['page.svelte', `<!-- ${SAYS} -->\n<Weather\n  x={a()} />\n<News x={b()} />`, 'a'],
    ['page.astro', `---\nif (gone) return a()\n// ${SAYS}\nawait b()\n---\n<p>{c()}</p>`, 'b'],
  ])('in %s', ([file, text, silenced]) => expect(silencedIn(text, file)).toBe(silenced))
})

test.for([
  ['// prefetch-guard-ignore missing-prefetch\na()', 'it gives no reason after a colon'],
  ['// prefetch-guard-ignore missing-prefetch:  \na()', 'it gives no reason after a colon'],
  ['// prefetch-guard-ignore missing-prefetch -- slow\na()', 'it gives no reason after a colon'],
  ['// prefetch-guard-ignore missing-prefetch: <reason>\na()', 'it gives no reason after a colon'],
  ['// prefetch-guard-ignore: slow\na()', 'it names no rule'],
  ['// prefetch-guard-ignore-file missing-prefetch, missing: slow\na()', '`missing` is not a rule'],
  ['// prefetch-guard-ignore constructor: slow\na()', '`constructor` is not a rule'],
  [
    '// prefetch-guard-ignore-next-line missing-prefetch: slow\na()',
    '`prefetch-guard-ignore-next-line` is neither `prefetch-guard-ignore` nor `prefetch-guard-ignore-file`',
  ],
  [`a() // ${SAYS}\nb()`, 'it follows code, and must stand on a line of its own above it'],
  [`{ // ${SAYS}\n}\na()`, 'no statement follows it'],
])('%j silences nothing, and says why', ([text, why]) => {
  expect(readComments('page.tsx', Buffer.from(text))).toEqual({
    comments: [],
    faults: [`The comment at page.tsx:1 silences nothing, because ${why}.`],
  })
})

test('a file that cannot be parsed says so', () => {
  expect(readComments('page.tsx', Buffer.from(`// ${SAYS}\na(`)).faults).toEqual([
    'page.tsx could not be parsed, so its prefetch-guard-ignore comments silence nothing.',
  ])
})

describe('a comment is written', () => {
  const write = (text, file = 'page.tsx', reason = 'too slow', encoding = 'utf8') => {
    const line = text.split('\n').findIndex((source) => source.includes('a()')) + 1
    return addComment(Buffer.from(text, encoding), { file, line, column: 1 }, 'missing-prefetch', reason).toString(
      encoding,
    )
  }

  // `§` is where it goes.
  test.for([
    ['above its statement, indented alike', 'function F() {\n\t// §\n\tconst x = a()\n\tb()\n}'],
    ['above its item alone', 'Promise.all([\n  b(),\n  // §\n  a(),\n])'],
    ['above the start of a chain', 'b()\n// §\nawait client\n  .a()\n'],
    ["above another tool's comment", '// §\n// eslint-disable-next-line\na()'],
    ['outside the children of an element', 'const x = (\n  // §\n  <p>\n    {a()}\n  </p>\n)'],
    ['outside a template', '// §\nconst x = `\n${a()}\n`'],
    ['with the line ends and the mark of the file', '\uFEFFb()\r\n// §\r\na()\r\n'],
    ['in a script of a component', '<p />\n<script setup>\n// §\na()\n</script>', 'page.vue'],
  ])('%s', ([, marked, file]) => {
    const written = write(marked.replace(/[ \t]*\/\/ §\r?\n/, ''), file)
    expect(written).toBe(marked.replace('§', SAYS))
    expect(silencedIn(written, file)).toBe('a')
    expect(write(written, file)).toBe(written)
  })

  test('only where it holds, and only as it was typed', () => {
    expect(() => write('<script>a()</script>', 'page.vue')).toThrow('No statement starts a line')
    expect(() => write('a()\n(', 'page.tsx')).toThrow('could not be parsed')
    expect(() => write('// é\na()', 'page.tsx', 'too slow', 'latin1')).toThrow('`page.tsx` is not UTF-8')
    expect(validateReason(' one\nimport("x")\u2028two ')).toBe('one import("x") two')
    for (const reason of [' ', 'x'.repeat(301), '</script>', '\u001b[2J'])
      expect(() => validateReason(reason)).toThrow()
  })
})

test("a group's comments go above each of its lines, or a custom hook's caller, while the file is as it was judged", () => {
  const { root, at } = writeSources({ 'a.ts': 'const useIt = () => §1a()\n§2useIt()\nx()\n§3b(\n  §4c())\n' })
  const [inHook, caller, ...others] = at('1234')
  const findings = [
    { location: { ...inHook, name: 'useIt' }, callers: [caller] },
    ...others.map((location) => ({ location })),
  ]
  const reader = createCommentReader(({ file }) => join(root, file))
  const edit = () =>
    createIgnoreEdit(
      root,
      findings.map((one) => ({ ...one, rule: 'missing-prefetch' })),
      reader,
      'too slow',
    )
  expect(String(edit()[0].after)).toBe(`const useIt = () => a()\n// ${SAYS}\nuseIt()\nx()\n// ${SAYS}\nb(\n  c())\n`)
  appendFileSync(join(root, 'a.ts'), '\n')
  expect(edit).toThrow('a.ts has changed since it was read.')
})
