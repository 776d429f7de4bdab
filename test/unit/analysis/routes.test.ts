import { describe, expect, test } from 'vitest'
import { openSourceTree } from '../../../src/analysis/modules/source-tree.ts'
import { findAffectedRoutes } from '../../../src/analysis/routes/affected.ts'
import { listNextRoutes, listSvelteKitRoutes } from '../../../src/analysis/routes/tables/folders.ts'
import { createTable } from '../../../src/analysis/routes/tables/table.ts'
import { listTanStackRoutes } from '../../../src/analysis/routes/tables/tanstack.ts'
import { writeSources } from '../../support/sources.ts'

const writeEmpty = (paths) => writeSources(Object.fromEntries(paths.split(/\s+/).map((path) => [path, '']))).root
const summarize = (root, found) =>
  Object.fromEntries(
    createTable(root, '/', found).routes.map(({ pattern, file, modules }) => [pattern, [file, ...modules].join(' ')]),
  )

test("Next.js's pages are those of both routers", () => {
  const root = writeEmpty(`src/app/layout.tsx src/app/page.tsx src/app/@side/page.tsx src/app/(shop)/layout.tsx
    src/app/(shop)/[id]/page.jsx src/app/_parts/page.tsx src/app/%5Fown/page.tsx src/app/@modal/(.)cart/page.tsx
    src/app/feed/route.ts src/pages/_app.tsx src/pages/404.tsx src/pages/api/a.ts src/pages/old/index.tsx`)
  expect(summarize(root, listNextRoutes(root))).toEqual({
    '/': 'src/app/page.tsx src/app/layout.tsx src/app/@side/page.tsx',
    '/[id]': 'src/app/(shop)/[id]/page.jsx src/app/(shop)/layout.tsx src/app/layout.tsx',
    '/_own': 'src/app/%5Fown/page.tsx src/app/layout.tsx',
    '/old': 'src/pages/old/index.tsx src/pages/_app.tsx',
  })
})

test('pageExtensions decides what is a page', () => {
  const root = writeEmpty('pages/a.page.tsx pages/helper.tsx pages/b.mdx')
  expect(Object.keys(summarize(root, listNextRoutes(root, ['page.tsx', 'mdx'])))).toEqual(['/a', '/b'])
})

test("SvelteKit's pages are the folders with a page component", () => {
  const root = writeEmpty('+layout.ts (app)/[id]/+page@.svelte (app)/[id]/+page.server.ts away/+page.ts api/+server.ts')
  expect(summarize(root, listSvelteKitRoutes(root))).toEqual({
    '/[id]': '(app)/[id]/+page@.svelte (app)/[id]/+page.server.ts +layout.ts',
  })
})

test("TanStack Router's routes may be written in code, across files", () => {
  const { root } = writeSources({
    'root.ts': 'export const root = createRootRouteWithContext<Context>()({})',
    'posts.ts': `import { root } from './root'
      const shell = createRoute({ getParentRoute: () => root, id: 'shell' })
      const posts = createRoute({ getParentRoute: () => shell, path: 'posts' })
      const post = createRoute({ getParentRoute: () => posts, path: '$id' }).lazy(() => import('./post').then(pick))
      const feed = createRoute({ getParentRoute: () => root, path: 'feed', server: {} })`,
    'post.ts': '',
  })
  expect(summarize(root, listTanStackRoutes(openSourceTree(root)))).toEqual({
    '/posts': 'posts.ts root.ts',
    '/posts/$id': 'posts.ts root.ts post.ts',
  })
})

test("beside a generated tree, a story's route is not the app's", () => {
  const { root } = writeSources({
    'root.ts': 'export const Route = createRootRoute({})',
    'posts.ts': "export const Route = createFileRoute('/posts')({})",
    'routeTree.gen.ts': `import { Route as root } from './root'
      import { Route as posts } from './posts'
      const Posts = posts.update({ path: '/posts', getParentRoute: () => root })`,
    'decorator.ts': `const root = createRootRoute()
      const story = createRoute({ getParentRoute: () => root, path: '/story' })`,
  })
  expect(listTanStackRoutes(openSourceTree(root)).map(({ pattern }) => pattern)).toEqual(['/posts'])
})

describe('a change affects', () => {
  test.for([
    ['app/a/page.tsx', '/a'],
    ['lib/only-b.ts', '/b'],
    ['lib/style.css', '/b'],
    ['lib/both.ts', '/a /b'],
    ['app/layout.tsx', '/a /b /c'],
    ['lib/session.ts', '/a /b /c', 'lib/session.ts'],
    ['package-lock.json', '/a /b /c', 'package-lock.json'],
    ['lib/deleted.ts', '/a /b /c', 'lib/deleted.ts'],
  ])('%s: %s', ([file, patterns, cause]) => {
    const { root } = writeSources({
      'app/layout.tsx': '',
      'app/a/page.tsx': "import '../../lib/both'; import '../../lib/session'",
      'app/b/page.tsx': "import '../../lib/both'; const Lazy = lazy(() => import('../../lib/only-b'))",
      'app/c/page.tsx': '',
      'lib/both.ts': '',
      'lib/only-b.ts': "import './style.css'",
      'lib/style.css': '',
      'lib/session.ts': '',
      'middleware.ts': "import './lib/session'",
    })
    const { routes } = createTable(root, '/', listNextRoutes(root))
    expect(findAffectedRoutes(openSourceTree(root), routes, [file])).toEqual({ patterns: patterns.split(' '), cause })
  })
})
