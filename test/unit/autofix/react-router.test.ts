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
  return fixesFor(
    {
      'app/queries.ts': TAGS,
      'app/routes.ts': `import { layout, route } from '@react-router/dev/routes'
export default [layout('shell.tsx', [route('posts/:id', 'post.tsx')]), layout('plain.tsx', [route('about', 'about.tsx')])]`,
      ...Object.fromEntries(Object.entries(routes).map(([name, code]) => [`app/${name}.tsx`, IMPORTS + code])),
      ...files,
    },
    { url: '/posts/7', ...finding },
  )
}

function expectSafe({ safety, risk, fix, after }, file, code) {
  expect(safety, risk ?? fix).toBe('safe')
  expect(squeezed(after[`app/${file}.tsx`])).toContain(code)
}

describe('options that take the request', () => {
  const queries = (parameters, key = '', use = 'request') => ({
    'app/queries.ts': ['tags', 'me']
      .map(
        (name) =>
          `export const ${name}Query = (${parameters}) => queryOptions({ queryKey: ['${name}'${key}], queryFn: () => get(${use}) })`,
      )
      .join('\n'),
  })
  const app =
    (given, files, read = '') =>
    () =>
      fixed(
        {
          about: loader(`await queryClient.prefetchQuery(meQuery(${given}))`),
          post: loader() + page(`§1useQuery(tagsQuery(${read}))`),
        },
        files,
      )

  test.each([
    ['whole', app('request', queries('request?: Request')), 'tagsQuery(request)'],
    [
      'as its cookie',
      app(`1, request.headers.get('cookie')`, queries('page?: number, jar?: string', ', page', 'jar')),
      `tagsQuery(undefined, request.headers.get('cookie'))`,
    ],
    [
      'in an object',
      app('{ id: 1, request }', queries('input', ', input.id', 'input.request'), '{ id: params.id }'),
      'tagsQuery({ request, id: params.id })',
    ],
    ['in a pattern', app('{ request }', queries('{ request } = {}')), 'tagsQuery({ request })'],
    ['but not into the key', app('request.url', queries('from?: string', ', from', 'from')), 'tagsQuery()'],
  ])('get it as in other loaders: %s', (_, run, code) => expectSafe(run(), 'post', code))

  test.each(['', 'await tokenOf(request)'])('are unsafe where no loader shows how: `%s`', (given) => {
    expect(app(given, queries('token?: string', '', 'token'))().risk).toContain('is given no `token`')
  })
})

describe("a client's default query function", () => {
  const client = (code, more = '') => ({
    'app/client.ts': `export const createClient = () => new QueryClient({ defaultOptions: { queries: { queryFn: ({ queryKey }) => ${code} } } })\n${more}`,
  })
  const KEY_ALONE = page(`§1useQuery({ queryKey: ['tags'] })`)
  const ABSOLUTE = client('fetch(`https://api.test/${queryKey[0]}`)')

  test('serves a new loader that makes that client', () => {
    const result = fixed({ about: loader('', 'createClient()'), post: KEY_ALONE }, ABSOLUTE)
    expectSafe(result, 'post', `createClient() await queryClient.query({ queryKey: ['tags'] })`)
  })
  test.each([{ post: loader() + KEY_ALONE }, { about: loader(), post: KEY_ALONE }])(
    'is not counted on in another client',
    (routes) => expect(fixed(routes, ABSOLUTE).fix).toContain("which the loader's client does not have"),
  )
  test('must be fit for the server', () => {
    const { risk } = fixed({ post: loader('', 'createClient()') + KEY_ALONE }, client('fetch(`/api/${queryKey[0]}`)'))
    expect(risk).toContain('a relative URL')
  })
  test.each([
    ['csrfToken', 'safe'],
    ['sessionToken', 'unsafe'],
  ])('that other loaders use, and that reads a `%s` from the cookie, is %s', (name, safety) => {
    const files = {
      ...client('get(queryKey)', `import { get } from './get'`),
      'app/get.ts': `const ${name} = () => document.cookie\nexport const get = (key) => send(key, ${name}())`,
    }
    const about = `import { get } from './get'\n${loader(`await queryClient.prefetchQuery({ queryKey: ['me'], queryFn: get })`)}`
    expect(fixed({ about, post: loader('', 'createClient()') + KEY_ALONE }, files).safety).toBe(safety)
  })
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
    expect(fixed({ shell, post }).risk).toContain('A route inside this one may turn a visitor away')
  })
  test.each([
    ['a route that goes by the URL alone', { post: child(`if (!(await find(request.url))) return redirect('/')`) }],
    [
      'a missing page',
      { post: child(`if (!(await db(params.id))) throw new Response('', { status: 404 })`, `import db from 'db'`) },
    ],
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
    const opaque = { 'app/client.ts': 'export const createClient = () => traced(new QueryClient())' }
    expectSafe(fixed({ ...routes, post: page('§1useQuery(tagsQuery())') }, opaque), 'post', 'createClient()')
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
    expect(risk).toContain("`redirect('/')`")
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

describe('a value that is built in steps', () => {
  const reading = (body, call = 'useTags(params.id)') =>
    fixed({ post: `${loader()}function useTags(id, all = false) {\n${body}\n}\n${page(`§c${call}`)}` })

  test('is built in the loader, without the steps that never run', () => {
    const result = reading(
      `const params = new URLSearchParams()\nparams.set('id', id)\nif (all) params.set('all', '1')\n§1useQuery(tagsQuery(String(params)))`,
    )
    expectSafe(
      result,
      'post',
      `const paramsValue = new URLSearchParams() paramsValue.set('id', params.id) const queryClient = new QueryClient() await queryClient.query(tagsQuery(String(paramsValue)))`,
    )
  })
  test.each([
    [
      `let size: number = 10\nif (id === 'a') size = 20\n§1useQuery(tagsQuery(size))`,
      `let size: number = 10 if (params.id === 'a') size = 20`,
    ],
    [
      `const url = new URL(API)\nurl.searchParams.set('id', id)\n§1useQuery(tagsQuery(url.href))`,
      `url.searchParams.set('id', params.id)`,
    ],
  ])('%s', (body, code) => expectSafe(reading(body), 'post', code))

  test('does not compare a list that is written out', () => {
    const result = reading(
      `const kinds = id === 'all' ? id : id.join()\n§1useQuery(tagsQuery(kinds))`,
      `useTags(['a'])`,
    )
    expectSafe(result, 'post', `tagsQuery(['a'].join())`)
  })
  test('may hide any option', () => {
    const { risk } = reading(`const options = { ...tagsQuery() }\noptions.enabled = all\n§1useQuery(options)`)
    expect(risk).toContain('may run where the hook does not')
  })
})
