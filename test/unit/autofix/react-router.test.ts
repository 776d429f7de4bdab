// Framework mode, where each loader makes its own client and runs beside all the others.
import { describe, expect, test } from 'vitest'
import { fixesFor } from '../../support/fixes.ts'

const squeezed = (text) => text.replaceAll(/\s+/g, ' ')
const TAGS = `export const tagsQuery = () => queryOptions({ queryKey: ['tags'], queryFn })`
const IMPORTS = `
import { dehydrate, HydrationBoundary, QueryClient, useQuery } from '@tanstack/react-query'
import { redirect } from 'react-router'
import { createClient } from './client'
import { meQuery, tagsQuery } from './queries'
`
const loader = (work = '', client = 'new QueryClient()') =>
  `export async function loader({ request, params }) {\n  const queryClient = ${client}\n  ${work}\n  return { state: dehydrate(queryClient) }\n}\n`
const page = (body) => `export default function Page({ params }) {\n${body}\n}\n`

/** `/posts/:id` is inside a layout, `/about` inside another. */
function fixed(modules: Record<string, string>, files = {}, finding = {}) {
  const routes = { shell: page('return <Outlet />'), plain: page('return <Outlet />'), post: '', about: '', ...modules }
  const root = modules.root ? ['root'] : []
  return fixesFor(
    {
      'app/queries.ts': TAGS,
      'app/routes.ts': `import { layout, route } from '@react-router/dev/routes'
export default [layout('shell.tsx', [route('posts/:id', 'post.tsx')]), layout('plain.tsx', [route('about', 'about.tsx')])]`,
      ...Object.fromEntries(Object.entries(routes).map(([name, code]) => [`app/${name}.tsx`, IMPORTS + code])),
      ...files,
    },
    {
      url: '/posts/7',
      routes: { '/posts/:id': [...root, 'shell', 'post'], '/about': [...root, 'plain', 'about'] },
      ...finding,
    },
  )
}

function expectSafe({ safety, risk, fix, after }, file, code) {
  expect(safety, risk ?? fix).toBe('safe')
  expect(squeezed(after[`app/${file}.tsx`])).toContain(code)
}

test('a new loader makes its client as the others do, and is unsafe', () => {
  const files = { 'app/client.ts': 'export const createClient = () => new QueryClient()' }
  const { risk, after } = fixed({ about: loader('', 'createClient()'), post: page('§1useQuery(tagsQuery())') }, files)
  expect(risk).toContain('makes a client')
  expect(squeezed(after['app/post.tsx'])).toContain(
    'const queryClient = createClient() await queryClient.query(tagsQuery()).catch(noop) return { state: dehydrate(queryClient) }',
  )
})

describe("a layout's prefetch", () => {
  const shell = loader() + page('§1useQuery(tagsQuery())\nreturn <Outlet />')
  const child = (body, more = '') => `${more}\nexport async function loader({ request, params }) { ${body} }`

  test.each([
    ['redirects guests', child(`if (!request.headers.get('cookie')) return redirect('/login')`)],
    ['hides from them', child(`if (!(await find(request.headers))) throw new Response('', { status: 404 })`)],
    ['throws at them', child(`if (!request.headers.get('cookie')) throw new Error('no')`)],
    ['asks a package', child('await auth.require(request)', `import { auth } from 'auth'`)],
    ['has a package know them', child(`if (!user()) throw redirect('/')`, `import { user } from 'auth'`)],
    ['has a wrapped loader', 'export const loader = withUser(async () => {})'],
    ['redirects in the browser', `export async function clientLoader() { if (!(await me())) throw redirect('/') }`],
  ])('is unsafe above a route that %s', (_, post) => {
    expect(fixed({ shell, post }).risk).toContain('The prefetch would not wait for')
  })
  test.each([
    ['a route that refuses no one', { post: child(`return { jar: request.headers.get('cookie') }`) }],
    ["another layout's guard", { about: child(`if (!request.headers.get('cookie')) return redirect('/login')`) }],
  ])('is safe with %s', (_, routes) => expectSafe(fixed({ shell, ...routes }), 'shell', 'tagsQuery()'))

  test('does not make a guard of the client that it needs', () => {
    const files = {
      'app/client.ts': 'export const createClient = () => new QueryClient({ queryCache: new QueryCache() })',
    }
    const routes = {
      shell: loader('', 'createClient()') + page('return <Outlet />'),
      post: loader() + page('§1useQuery(tagsQuery())'),
    }
    expectSafe(fixed(routes, files), 'post', 'tagsQuery()')
  })

  test('is unsafe above a route object that redirects', () => {
    const { risk } = fixesFor(
      {
        'router.tsx': `${TAGS}
const queryClient = new QueryClient()
const Shell = () => §1useQuery(tagsQuery()) && <Outlet />
const children = [{ path: 'a', loader: async () => (await me()) ?? redirect('/') }]
export const router = createBrowserRouter([{ path: '/', Component: Shell, children }])`,
      },
      { kind: 'browser' },
    )
    expect(risk).toContain('`await me()`')
  })
})

describe('a component that several routes render', () => {
  const files = { 'app/tags.tsx': `${IMPORTS}export const Tags = () => §1useQuery(tagsQuery())` }
  const showing = (markup) => `import { Tags } from './tags'\n${loader()}${page(`return <>${markup}<Outlet /></>`)}`
  const edited = (routes) => Object.keys(fixed(routes, files).after)
  const ALWAYS = showing('<Tags />')

  test('is prefetched by the layout that this URL has', () => {
    expect(edited({ shell: ALWAYS, plain: ALWAYS })).toEqual(['app/shell.tsx'])
  })
  test('is prefetched by the outer of two layouts, unless that hides it', () => {
    expect(edited({ root: ALWAYS, shell: ALWAYS })).toEqual(['app/root.tsx'])
    expect(edited({ root: showing('<Modal><Tags /></Modal>'), shell: ALWAYS })).toEqual(['app/shell.tsx'])
  })
  test("is found in the root's `Layout`", () => {
    const root = `import { Tags } from './tags'\n${loader()}export const Layout = ({ children }) => <HydrationBoundary><Tags />{children}</HydrationBoundary>`
    expectSafe(fixed({ root }, files), 'root', 'queryClient.query(tagsQuery())')
  })
})

describe('a boundary below the hooks', () => {
  const BOUNDARY = '<HydrationBoundary state={state} />'
  const waiting = (early, mark = '') =>
    page(`if (${mark}useQuery(tagsQuery()).isLoading) return ${early}\nreturn ${BOUNDARY}`)

  test.each([
    ['<Spinner />', 'unsafe', 'Move the hooks into a component inside the boundary'],
    [BOUNDARY, 'safe', 'General advice.'],
  ])('after `return %s`', (early, safety, advice) => {
    expect(fixed({ post: loader() + waiting(early, '§1') }).safety).toBe(safety)
    const post = loader('await queryClient.§1prefetchQuery(tagsQuery())') + waiting(early)
    expect(fixed({ post }, {}, { rule: 'lost-prefetch', cause: 'not-hydrated' }).fix).toContain(advice)
  })
})
