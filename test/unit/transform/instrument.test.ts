import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { parseAst } from 'vite'
import { expect, test } from 'vitest'
import { instrument } from '../../../src/transform/instrument.ts'

const transform = (code) => instrument(code, { probe: 'probe' })
const FROM = "from '@tanstack/react-query'"

test.for([
  `import { useQuery as use } ${FROM}`,
  `import * as Query ${FROM}`,
  `export * as Query ${FROM}`,
  `export * ${FROM}; export function dehydrate() {}`,
  `import * as Query ${FROM}; other.Query.dehydrate('Query.dehydrate()')`,
  `import { hydrate as dehydrate, /* dehydrate, */ dehydrateQuery } ${FROM}`,
  `import { useQuery } from "react-query"`,
])('%s is watched, and keeps its text', async (code) => {
  const result = await transform(code)
  expect(result.code).toContain('?.watch(')
  expect(result.code.endsWith(code)).toBe(true)
  expect(result.code).not.toContain('.wrap(')
})

test.for(['svelte-query', 'preact-query', 'lit-query', 'angular-query-experimental'])(
  'the probe is told the name of %s',
  async (name) => {
    const { code } = await transform(`import { QueryClient } from '@tanstack/${name}'`)
    expect(code).toContain(`watch(__prefetchGuard0, "@tanstack/${name}")`)
  },
)

test.for([
  `const text = "import a ${FROM}"`,
  `// import a ${FROM}`,
  "import('@tanstack/react-query')",
  "import a from '@tanstack/react-query-devtools'",
  "import a from '@tanstack/react-query-persist-client'",
  "import a from '@tanstack/react-query-next-experimental'",
  "import a from '@tanstack/react-router-ssr-query'",
  "import a from '@tanstack/react-router-with-query'",
  "import a from '@tanstack/eslint-plugin-query'",
])('%s is left alone', async (code) => {
  expect(await transform(code)).toBeUndefined()
})

test.for([
  `import { dehydrate } ${FROM}; export { dehydrate }`,
  `import {\r\n  a, // first\r\n  dehydrate\n as pack,\r\n} ${FROM}`,
  `import * as Query ${FROM}\nQuery\n  .dehydrate(client)`,
  `export { dehydrate, hydrate } ${FROM}`,
  `export { hydrate, dehydrate as pack } ${FROM}`,
  `export * ${FROM}; export * from '@tanstack/query-core'`,
])('%j gets a watched dehydrate, and keeps its lines', async (code) => {
  const result = await transform(code)
  expect(result.code).toContain('.wrap(')
  expect(result.code.split('\n')).toHaveLength(code.split('\n').length)
  expect(parseAst(result.code).body.length).toBeGreaterThan(3)
})

test('modules still run in the order of their imports', async () => {
  const { code } = await transform(`// a comment\nimport './polyfill'\nimport { useQuery } ${FROM}`)
  const sources = parseAst(code).body.flatMap(({ source }) => source?.value ?? [])
  expect([...new Set(sources)]).toEqual(['./polyfill', '@tanstack/react-query'])
})

test('directives stay first, and positions map back', async () => {
  const { code, map } = await transform(`/* licence */\n'use client'\nimport { dehydrate } ${FROM}; dehydrate(client)`)
  expect(parseAst(code).body[0].directive).toBe('use client')
  const column = code.split('\n')[2].indexOf('dehydrate(client)')
  expect(originalPositionFor(new TraceMap({ ...map, sources: ['a.js'] }), { line: 3, column })).toMatchObject({
    line: 3,
    column: 51,
  })
})

test('a list is marked without changing what its calls get or give', async () => {
  const body = `
    const calls = []
    const client = { query(...args) { calls.push([this === client, ...args]); return args.length } }
    const list = { base: 10, run(ids) { return ids.map((id) => client.query((0, id + this.base), arguments.length)) } }
    const counts = [list.run([1, 2]), [[3], [4]].flatMap((ids) => ids.map(function (id) { return client.query(client.query(id)) }))]
    ;[[5, 6]].forEach((args) => client.query(...args) + client.query())
    return { calls, counts }`
  const marks = []
  const { code } = await instrument(`import ${FROM.slice(5)}\nexport function run() {${body}}`, {
    probe: 'lists',
    marksLists: true,
  })
  globalThis[Symbol.for('lists')] = { watch() {}, repeat: (repeat) => marks.push(repeat) }
  const runnable = code.replaceAll(/import [^'"]*["'].*?["']|export /g, '')
  const marked = new Function('__prefetchGuard0', `${runnable}; return run()`)()
  expect(marked).toEqual(new Function(body)())
  // One run of the first list shares a mark. The inner list runs twice, and has two calls.
  expect(marks.map((mark) => marks.indexOf(mark))).toEqual([0, 0, 2, 3, 4, 5])
})

test('a module that is handed its client has its lists marked, and gets nothing else', async () => {
  const options = { probe: 'lists', installation: 'import "page";', marksLists: true }
  const { code } = await instrument('ids.map((id) => client.prefetchQuery(post(id)))', options)
  expect([code.includes('.repeat('), code.includes('import')]).toEqual([true, false])
  for (const other of ['ids.map((id) => db.query(id))', 'client.prefetchQuery(posts)'])
    expect(await instrument(other, options)).toBeUndefined()
})
