// The ways in which an app reaches the library: cycles, namespaces, barrels and packages.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'
import { ROOT } from '../../support/processes.ts'

const FROM = "from '@tanstack/react-query'"
const POSTS =
  "const posts = { queryKey: ['posts'], queryFn: () => new Promise((done) => setTimeout(done, 20, 'posts')) }"

/** A page whose only prefetch is left out by the filter, which shows only where `dehydrate` itself is watched. */
const filtered = (imports, call) => `${imports}
import { useQuery } ${FROM}
${POSTS}
export function page() {
  let own
  return {
    loader: (client) => (own = client).prefetchQuery(posts),
    takeState: () => ${call}(own, { shouldDehydrateQuery: () => false }),
    Page: () => useQuery(posts).data,
  }
}`

const FILES = {
  'src/scenarios/namespace.tsx': filtered(`import * as RQ ${FROM}`, 'RQ.dehydrate'),
  'src/scenarios/named.tsx': filtered("import { pack } from '../named.ts'", 'pack'),
  'src/named.ts': `export { hydrate, dehydrate as pack } ${FROM}`,
  'src/scenarios/star.tsx': filtered("import { dehydrate } from '../star.ts'", 'dehydrate'),
  'src/star.ts': `export * ${FROM}`,

  'src/scenarios/cycle.tsx': `import { dehydrate, QueryClient } ${FROM}
import { empty } from '../cycle.ts'
export function emptyState() { return dehydrate(new QueryClient()) }
export function page() { return { Page: () => JSON.stringify(empty.queries) } }`,
  'src/cycle.ts': "import { emptyState } from './scenarios/cycle.tsx'\nexport const empty = emptyState()",

  'src/scenarios/ownCopy.tsx': `import { useQueryClient } ${FROM}
import { usePosts } from 'own-copy'
${POSTS}
export const page = () => ({ loader: (client) => client.prefetchQuery(posts), Page: () => usePosts(useQueryClient()) })`,
  'node_modules/own-copy/package.json':
    '{ "name": "own-copy", "version": "1.0.0", "type": "module", "main": "index.js" }',
  'node_modules/own-copy/index.js': `import { useQuery } ${FROM}
export const usePosts = (client) => useQuery({ queryKey: ['posts'], queryFn: () => 'refetched' }, client).data`,

  'src/scenarios/lit.tsx': "import '@tanstack/lit-query'\nexport const page = () => ({ Page: () => 'lit' })",
  'node_modules/@tanstack/lit-query/package.json': '{ "version": "1.0.0", "type": "module", "main": "index.js" }',
  'node_modules/@tanstack/lit-query/index.js': "export * from '@tanstack/query-core'",
}

const app = useDevServer({
  config: { optimizeDeps: { include: ['own-copy', '@tanstack/lit-query'] } },
  prepare({ root, write }) {
    for (const [file, content] of Object.entries(FILES)) write(file, content)
    for (const name of ['@tanstack/react-query', '@tanstack/query-core'])
      cpSync(join(ROOT, 'node_modules', name), join(root, 'node_modules/own-copy/node_modules', name), {
        recursive: true,
      })
  },
})
const browser = useBrowser()

test('a module in an import cycle can call dehydrate before it has run', async () => {
  const { page, errors, audit } = await browser.load(`${app.origin}/cycle/page`)
  expect([await page.textContent('#root'), errors, audit.findings]).toEqual(['[]', [], []])
})

test.for(['namespace', 'named', 'star'])('dehydrate is watched through a %s import or export', async (name) => {
  const { audit } = await browser.load(`${app.origin}/${name}/page`)
  expect(audit.findings).toMatchObject([{ cause: 'not-dehydrated', message: expect.stringContaining('left it out') }])
})

test("a package that reads the app's client through its own copy uses the prefetch", async () => {
  const { page, audit } = await browser.load(`${app.origin}/ownCopy/page`)
  expect([await page.textContent('#root'), audit.findings]).toEqual(['posts', []])
})

test('an adapter that is not judged is named', async () => {
  const { audit } = await browser.load(`${app.origin}/lit/page`)
  expect(audit).toMatchObject({ incomplete: true, notices: [expect.stringContaining('@tanstack/lit-query')] })
  expect(app.log).toContain('@tanstack/lit-query')
})
