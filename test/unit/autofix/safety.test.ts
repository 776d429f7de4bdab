// An edit is safe only when all that it rests on is known. Each table has the plain cases that must stay safe.
import { describe, expect, test } from 'vitest'
import { Review } from '../../../src/dev-server/review.ts'
import { writeFixes } from '../../../src/autofix/index.ts'
import { comparing } from '../../support/events.ts'
import { fixesFor, flushLeft, QUERIES, startApp } from '../../support/fixes.ts'
import { writeSources } from '../../support/sources.ts'

const TAGS = `const Tags = () => §1useQuery(tagsQuery('all')).data`
const USER = 'const { user } = Route.useRouteContext()\n'
const loader = (body) => `loader: async ({ context: { queryClient, user }, params }) => {\n  ${body}\n},`
const page = (body, more = '', options = '') => startApp(options, body, `${more}\n${TAGS}`.trim())
const withFiles = (app, imports, files = {}) => ({
  ...app,
  'routes/post.tsx': `${imports}\n${app['routes/post.tsx']}`,
  ...files,
})
const squeezed = (text) => text.replaceAll(/\s+/g, ' ')

/** Each case gives code that the edited files must hold. */
function safe(cases, finding?) {
  test.each(cases)('safe: %s', (_, app, code) => {
    const { safety, risk, fix, after } = fixesFor(app, finding)
    expect(safety, risk ?? fix).toBe('safe')
    expect(squeezed(Object.values(after).join())).toContain(code)
  })
}

function unsafe(cases, finding?) {
  test.each(cases)('unsafe: %s', (risk, app) => {
    const fixed = fixesFor(app, finding)
    expect(fixed, fixed.fix).toMatchObject({ safety: 'unsafe', risk: expect.stringContaining(risk) })
  })
}

describe('the same conditions', () => {
  const ALWAYS = '=> { await context.queryClient.query(tagsQuery('
  const wrapped = (wrapper) => page('return <Box><Tags /></Box>', wrapper)
  safe([
    ['a test of the context', page(`${USER}return user?.isAdmin && <Tags />`), 'if (context.user?.isAdmin)'],
    ['the right of ||', page(`${USER}return user || <Tags />`), 'if (!context.user)'],
    ['the right of ??', page(`${USER}return user ?? <Tags />`), 'if (context.user == null)'],
    [
      'cases of a switch',
      page(`switch (Route.useParams().id) {\ncase 'a':\ncase 'b': return <Tags />\ndefault: return null\n}`),
      `if ((params.id === 'a' || params.id === 'b'))`,
    ],
    [
      'the default of a switch',
      page(`switch (Route.useParams().id) {\ncase 'a': return null\ndefault: return <Tags />\n}`),
      `if (params.id !== 'a')`,
    ],
    ['an element in a constant', page(`${USER}const tags = <Tags />\nreturn user ? tags : null`), 'if (context.user)'],
    [
      'a throw after the element',
      page(`${USER}const tags = <Tags />\nif (!user) throw redirect()\nreturn tags`),
      'if (context.user)',
    ],
    [
      'a hook that throws',
      page('useAdmin()\nreturn <Tags />', `function useAdmin() {\n${USER}if (!user) throw redirect()\n}`),
      'if (context.user)',
    ],
    [
      'a gate in sight',
      wrapped(`function Box({ children }) {\n${USER}return user ? children : null\n}`),
      'if (context.user)',
    ],
    [
      'a list that may be empty',
      page(`${USER}return user.teams.map(() => <Tags />)`),
      'if (context.user.teams.length > 0)',
    ],
    [
      'a list that may be missing',
      startApp(
        '',
        `${USER}return user?.teams.map((id) => <Row id={id} />)`,
        'const Row = ({ id }) => §1useQuery(tagsQuery(id))',
      ),
      '(context.user?.teams ?? []).map(',
    ],
    [
      'what the loader works out too',
      page('return parse(Route.useParams().id) && <Tags />', '', loader('const year = parse(params.id)')),
      'if (year)',
    ],
    [
      'a list that is sorted in place',
      startApp(
        '',
        `const { teams } = Route.useRouteContext()\n§1useQueries({ queries: teams.sort().map((id) => tagsQuery(id)) })`,
      ),
      'context.teams.slice().sort().map(',
    ],
    ['a wrapper', wrapped('const Box = ({ children }) => <p>{children && <b>{children}</b>}</p>'), ALWAYS],
    ['a wrapper that spreads', wrapped('const Box = ({ tag: Tag = "div", ...rest }) => <Tag {...rest} />'), ALWAYS],
    ['a compiled wrapper', wrapped(`const Box = (props) => jsx('p', { children: [1, props.children] })`), ALWAYS],
    ['both branches', wrapped('const Box = ({ children }) => (useWide() ? children : <p>{children}</p>)'), ALWAYS],
    ['a context', wrapped('const Box = createContext()'), ALWAYS],
    ['an error boundary', wrapped('class Box { componentDidCatch() {} }'), ALWAYS],
    ['Suspense by another name', withFiles(wrapped(''), `import { Suspense as Box } from 'react'`), ALWAYS],
    ['a first state', page(`const [tab] = useState('a')\nreturn tab === 'a' && <Tags />`), ALWAYS],
    ['a spinner', page('if (useQuery(userQuery(1)).isLoading) return null\nreturn <Tags />'), ALWAYS],
    [
      'a hook that needs its provider',
      page(
        'useTheme()\nreturn <Tags />',
        `function useTheme() {\nif (!useContext(Theme)) throw new Error('No ThemeProvider')\n}`,
      ),
      ALWAYS,
    ],
    [
      'a suspense hook that may fail',
      page(`useSuspenseQuery(postQuery(Route.useParams().id))\nreturn <Tags />`),
      '.query(postQuery(params.id)) .catch(() => undefined) if (post) {',
    ],
  ])
  unsafe([
    ['`isAdmin` comes from React context', page('const isAdmin = useContext(Role)\nreturn isAdmin && <Tags />')],
    [
      '`user` comes from `useAuth`',
      startApp('', 'const user = useAuth()\n§1useQuery({ ...tagsQuery("a"), enabled: !!user })'),
    ],
    ['`Box`, which may not render', withFiles(wrapped(''), `import { Box } from 'ui'`)],
    ['`Suspense`, which may not render', page('return <Suspense><Tags /></Suspense>', 'const Suspense = () => null')],
    ['`Suspense`, which may not render', page('return <Suspense fallback={<Tags />} />')],
    [
      '`open` is component state',
      wrapped('function Box({ children }) {\nconst [open] = useState(isWide)\nreturn open && children\n}'),
    ],
    ['may not call the function', page('return <Can render={() => <Tags />} />')],
    ['may not render what it is given', page('const views = { a: <Tags /> }\nreturn views[pick()]')],
    ['not understood', page(`${USER}if (user) {\nif (user.isBanned) return null\n}\nreturn <Tags />`)],
    ['can stop the render', page(`${USER}invariant(user)\nreturn <Tags />`)],
    ['`Math.random()`', page('return isChosen() && <Tags />', 'const isChosen = () => Math.random() < 0.5')],
    [
      '`Link` is a component',
      page('const links = [<Link />]\nreturn links.length > 0 && <Tags />', 'const Link = () => null'),
    ],
    [
      '`initialData` can take',
      startApp(
        '',
        `const { id } = Route.useParams()\n§1useQuery({ ...tagsQuery(id), initialData: id === '0' ? [] : undefined })`,
      ),
    ],
    [
      '`initialData` can take',
      startApp(
        '',
        '§1useSuspenseQuery(own(Route.useParams().id))',
        'const own = (id) => (id ? { queryKey: [id] } : { queryKey: [], initialData })',
      ),
    ],
    ['`subscribed` can take', startApp('', `§1useQuery({ ...tagsQuery('a'), subscribed: isOpen })`)],
    ['stops the render if', page('useSuspenseQuery({ ...userQuery(1), initialData })\nreturn <Tags />')],
    ['what `isEnabled(1)` does', page('return isEnabled(1) && <Tags />')],
    ['is the data of another query', page('return useQuery(userQuery(1)).data?.isAdmin && <Tags />')],
    [
      '`withAuth(Page)`',
      {
        ...page('return <Tags />'),
        'routes/post.tsx': page('return <Tags />')['routes/post.tsx'].replace(': Page', ': withAuth(Page)'),
      },
    ],
    [
      '`enabled` is set out of sight',
      startApp(
        '',
        '§1useQuery(own(1))',
        'function own(id) {\nif (id) return { queryKey: [], enabled: isOn }\nreturn {}\n}',
      ),
    ],
  ])

  const under = (options) => ({
    ...page('return <Tags />'),
    'routes/posts.tsx': `export const Route = createFileRoute('/posts')({ ${options} })`,
  })
  safe([
    ['a layout', under('component: () => (useWide() ? <Outlet /> : <main><Outlet /></main>)'), ALWAYS],
    [
      "another app's root",
      { ...page('return <Tags />'), 'admin.tsx': 'createRootRoute({ loader: () => requireUser() })' },
      ALWAYS,
    ],
    ["a layout's beforeLoad", under('beforeLoad: () => { throw redirect() }'), ALWAYS],
  ])
  unsafe([
    ['`routes/posts.tsx` may not render this route', under('component: () => useUser() && <Outlet />')],
    ['in `routes/posts.tsx` may turn a visitor away', under('loader: () => requireUser()')],
  ])
})

describe('after the guards', () => {
  const after = (body, more = '') => page('return <Tags />', more, loader(body))
  const WARM = 'const warm = (client) => client.prefetchQuery(userQuery(1))'
  safe([
    [
      'a call that can throw',
      after('await queryClient.ensureQueryData(userQuery(1))'),
      '(userQuery(1)) await queryClient.prefetchQuery(tags',
    ],
    [
      'a guard in a helper',
      after('await check(queryClient)', 'const check = (c) => c.ensureQueryData(userQuery(1))'),
      'check(queryClient) await queryClient',
    ],
    ['a guard in the result', after('return { name: requireUser(user).name }'), '.name } await queryClient.query(tags'],
    [
      'a guard that is awaited later',
      after('const me = queryClient.fetchQuery(userQuery(1))\nawait me'),
      'await me await queryClient',
    ],
    [
      'a helper that cannot throw',
      after('await warm(queryClient)', WARM),
      'Promise.all([ warm(queryClient), queryClient',
    ],
    [
      'a guard before a leading semicolon',
      page(`useSuspenseQuery(userQuery(1))\nreturn <Tags />`, '', loader('if (!user) return\n  ;[1].map(String)')),
      'undefined) ;[1]',
    ],
    ["another client's `query`", after(`await rpc.query('hours')`), `rpc.query('hours') await queryClient.query(tags`],
  ])
  unsafe([['can still throw after', after('const state = dehydrate(queryClient)\nawait requireUser()\nreturn state')]])

  const unawaited = (body) => startApp(loader(body), 'return null')
  describe('with an added await', () =>
    safe(
      [
        [
          'a chain',
          unawaited('queryClient.§1fetchQuery(userQuery(1)).then((me) => me.id)'),
          'await queryClient.fetchQuery(userQuery(1)).then((me) => me.id).catch(noop)',
        ],
        [
          'a joined chain',
          unawaited(
            'void Promise.all([queryClient.§1fetchQuery(userQuery(1)), queryClient.fetchQuery(userQuery(2))]).then(() => {})',
          ),
          ']).then(() => {}).catch(noop)',
        ],
      ],
      { rule: 'lost-prefetch', cause: 'not-awaited' },
    ))
})

describe('nothing else goes', () => {
  const finding = { rule: 'unused-prefetch', query: { key: ['user', 1] } }
  const CALL = 'queryClient.§1prefetchQuery(userQuery(1))'
  const app = (body, view = 'return null') => startApp(loader(body), view)
  safe(
    [
      [
        'a guard that fed it',
        app('const me = requireUser(user)\n  await queryClient.§1prefetchQuery(userQuery(me.id))'),
        '{ requireUser(user) }',
      ],
      [
        'a line that starts with a semicolon',
        app(`const all = []\n  await ${CALL}\n  ;[1].forEach(use)`),
        'all = [] ;[1]',
      ],
      [
        'a reader of another key',
        app(`await ${CALL}`, `return client.getQueryData(postQuery(1).queryKey)`),
        '({ component: Page',
      ],
      [
        'a handler',
        startApp(`loader: { handler: ({ context: { queryClient } }) => ${CALL} },`, 'return null'),
        '({ component: Page',
      ],
    ],
    finding,
  )
  unsafe(
    [
      ['can throw', app('await queryClient.§1ensureQueryData(userQuery(1))')],
      ['can throw', app('await queryClient.§1prefetchQuery(userQuery(requireUser(user).id))')],
      ['`mayView(user)` would go too', app(`if (mayView(user)) await ${CALL}`)],
      [
        'may read the prefetched key',
        app(`await ${CALL}`, `return <a onClick={() => client.getQueryData(['user', id])} />`),
      ],
      [
        'may read the prefetched key',
        withFiles(app(`await ${CALL}`), `import '../peek'`, {
          'peek.ts': 'export const peek = (key) => client.getQueryData(key)',
        }),
      ],
    ],
    finding,
  )
})

describe('what was measured', () => {
  const riskOf = (query, load) => fixesFor(page('return <Tags />'), { query, ...load }).risk
  const personal = (more) => ({ comparison: { ...comparing({ query: '1', audience: 'personal' }), ...more } })
  test.each([
    [undefined, {}, {}],
    ['failed in the browser', { error: '404' }, {}],
    ['would wait for', { milliseconds: 1000 }, {}],
    ['passes a size limit', { bytes: 128_001 }, {}],
    ['is stale at once', { fetch: { staleTime: undefined } }, {}],
    ['A test does not show', {}, { kind: 'test' }],
    ['is personal', { isMarked: true }, {}],
    ['is personal', {}, personal({ caching: 'unstated' })],
    [undefined, {}, personal({ caching: 'private' })],
    [undefined, {}, personal({ caching: 'unstated', turnsGuestsAway: true })],
  ])('%s: %j in %j', (risk, facts, load) => expect(riskOf(facts, load)).toEqual(risk && expect.stringContaining(risk)))

  test("leaves a slow query the rule's advice", () => {
    expect(fixesFor(page('return <Tags />'), { query: { milliseconds: 2000 } }).fix).toMatch(
      /General advice. The edit is for when you want it prefetched all the same.$/,
    )
  })

  test('is weighed again when the fetch comes back', () => {
    const { judgement, root } = fixesFor(page('return <Tags />'), { query: {} })
    const [query] = judgement.subjects.values()
    const review = new Review({ writeFixes: (_, given) => writeFixes(given, { root }), matchKnown: () => undefined })
    const ends = query.browser.ends.splice(0)
    expect(review.of('/', judgement).findings[0]!.risk).toContain('had not come back')
    query.browser.ends.push(...ends)
    Object.assign(judgement.findings[0]!, { cost: { milliseconds: 50 } })
    expect(review.of('/', judgement).findings[0]!.safety).toBe('safe')
  })

  test('joins only as many safe edits as the page has room for', () => {
    const app = startApp('', `§1useQuery(tagsQuery(A))\n§2useQuery(tagsQuery(B))`)
    const settings = { maxPrefetchBytes: 100, maxPageBytes: 150 }
    expect(fixesFor(app, { query: {}, settings }).mended).toHaveLength(1)
  })
})

describe('a query function that needs the browser', () => {
  const app = (helper, options = '') =>
    withFiles(startApp(options, '§1useQuery(mine)'), `import { mine } from '../mine'`, {
      'mine.ts': `${helper}\nexport const mine = queryOptions({ queryKey: ['mine'], queryFn: () => get('/mine') })`,
    })
  const STORED = `const get = (path) => fetch(ORIGIN + path + localStorage.getItem('region'))`
  const prefetchedElsewhere = (helper) => ({
    ...app(helper),
    'routes/other.tsx': `import { mine } from '../mine'\ncreateFileRoute('/other')({ loader: () => client.prefetchQuery(mine) })`,
  })
  const cases = [
    ['uses `localStorage`', app(STORED)],
    ['uses a relative URL', app('const get = (path) => fetch(path)')],
    ['uses a relative URL', app(`const api = axios.create({ baseURL: '/api' })\nconst get = (path) => api.get(path)`)],
    [
      'uses the variable `token`',
      app('let token\nexport const signIn = (given) => (token = given)\nconst get = () => ask(token)'),
    ],
    ['uses `localStorage`', prefetchedElsewhere(STORED.replace('region', 'token'))],
  ]
  unsafe(cases)
  describe('on a navigation', () => unsafe(cases.slice(0, 2), { rule: 'fetch-on-navigation', cause: 'not-prefetched' }))
  safe([
    ['a loader that runs only there', app(STORED, 'ssr: false,'), 'query(mine)'],
    [
      'a note to the page',
      app(`const get = (path) => { if (!import.meta.env.SSR) document.title = path }`),
      'query(mine)',
    ],
    ['an absolute URL', app(`const get = (path) => fetch('http://localhost' + path)`), 'query(mine)'],
    ['code that the loaders already run', prefetchedElsewhere(STORED), 'query(mine)'],
  ])
})

describe('chunks stay apart', () => {
  const SIDE = `
    import { useQuery } from '@tanstack/react-query'
    import { tagsQuery } from './queries'

    const SIZE = 5
    /** The first page. */
    export const FIRST = { size: SIZE }
    export const Side = () => <p>{§1useQuery(tagsQuery(FIRST)).data}</p>`

  test("moves constants to the module of the app's queries", () => {
    const { after, safety } = fixesFor(
      withFiles(startApp('', 'return <Side />'), `import { Side } from '../side'`, { 'side.tsx': SIDE }),
    )
    expect(safety).toBe('safe')
    expect(after['queries.ts']).toContain(
      'export const SIDE_SIZE = 5\n\n/** The first page. */\nexport const SIDE_FIRST = { size: SIDE_SIZE }\n',
    )
    expect(after['side.tsx']).toContain(
      `import { SIDE_FIRST as FIRST, tagsQuery } from './queries'\n\nexport { FIRST }\n`,
    )
    expect(after['routes/post.tsx']).toContain(`import { SIDE_FIRST, tagsQuery } from '../queries'`)
  })

  test('gives the inline options of a lazy component a module of their own', () => {
    const { after, edits, diff } = fixesFor({
      ...startApp('', 'return <Side />', `const Side = lazy(() => import('../side'))`),
      'side.tsx': `import { get } from './api'\nexport default () => <p>{§1useQuery({ queryKey: appKey('top-tags'), queryFn: get }).data}</p>`,
    })
    expect(after['routes/post.tsx']).toContain(`import { topTagsQuery } from '../side.queries'`)
    expect(after['side.queries.ts']).toContain(`import { get } from './api'`)
    expect(after['side.tsx']).not.toContain('./api')
    expect(edits.filter(({ before }) => !before)).toHaveLength(1)
    expect(diff).toContain('--- /dev/null\n+++ b/side.queries.ts')
  })

  test('goes past a barrel that also holds components', () => {
    const { after } = fixesFor(
      withFiles(
        startApp('', '§1useQuery(mine())', 'const mine = () => likes'),
        `import { Heart, likes } from '../feature'`,
        {
          'feature/index.ts': `export * from './heart'\nexport * from './likes'`,
          'feature/heart.tsx': 'export const Heart = () => <b />',
          'feature/likes.ts': 'export const likes = queryOptions({})',
        },
      ),
    )
    expect(after['routes/post.tsx']).toContain(
      `import { Heart } from '../feature'\nimport { likes } from '../feature/likes'`,
    )
  })

  unsafe([
    [
      'Every page that loads `queries.ts` would load `sizes.ts` too',
      withFiles(startApp('', 'return <Side />'), `import { Side } from '../side'`, {
        'side.tsx': SIDE.replace('const SIZE = 5', `import { SIZE } from './sizes'`),
        'sizes.ts': 'export const SIZE = 5',
      }),
    ],
    [
      'would import `side.tsx`',
      withFiles(startApp('', 'return <Side />'), `import { Side } from '../side'`, {
        'side.tsx': SIDE.replace('= 5', '= <b />'),
      }),
    ],
  ])

  describe('where every page loads every loader', () => {
    const split = (files) => ({
      ...startApp('', `§1useQuery(tagsQuery('all'))`),
      'start.ts': `import { createStart } from '@tanstack/react-start'`,
      'queries.ts': `import { queryFn } from './sdk'\n${flushLeft(QUERIES)}`,
      'sdk.ts': `import { get } from './client'\nexport const queryFn = () => get()`,
      'client.ts': 'export const get = () => 1',
      ...files,
    })
    const other = (options) => ({
      'routes/other.tsx': `import { queryFn } from '../sdk'\nexport const Route = createFileRoute('/other')({ ${options} })`,
    })
    const ADDED = `query(tagsQuery('all'))`

    safe([
      ["another route's loader has the modules already", split(other('loader: () => queryFn()')), ADDED],
      ['the root has them', split({ 'router.ts': `import './sdk'\ncreateRouter({})` }), ADDED],
      ['routes are not split', split({ 'start.ts': '' }), ADDED],
      [
        'the query needs only their types',
        split({ 'queries.ts': `import type { Tag } from './sdk'\n${flushLeft(QUERIES)}` }),
        ADDED,
      ],
    ])
    unsafe([
      ['Every page would load `sdk.ts` and 1 more', split({})],
      ['Every page would load `sdk.ts` and 1 more', split(other('component: () => queryFn()'))],
      [
        'Every page would load `charts`,',
        split({
          'queries.ts': `import { queryFn } from 'charts'\n${flushLeft(QUERIES)}`,
          'node_modules/charts/index.js': '',
        }),
      ],
    ])
  })

  test('imports a module once, however its names came', () => {
    const { after } = fixesFor(
      withFiles(startApp('', 'return <Side />'), `import { Side } from '../side'`, {
        'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
        'side.tsx': SIDE.replace('./queries', '@/queries'),
      }),
    )
    expect(after['routes/post.tsx'].match(/import .*\/queries'/g)).toEqual([
      expect.stringContaining('{ SIDE_FIRST, tagsQuery }'),
    ])
  })

  test('takes a query from the entry of the workspace package that holds it', () => {
    const { root: outside } = writeSources({
      'hooks/likes.ts': 'export const likes = queryOptions({})',
      'hooks/index.ts': `import { likes } from './likes'\nconst useLikes = () => useQuery(likes)\nexport { likes, useLikes }`,
    })
    const app = withFiles(startApp('', '§cuseLikes()'), `import { useLikes } from 'api/hooks'`, {
      'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { 'api/*': [`${outside}/*`] } } }),
    })
    const { judgement, root } = fixesFor({ ...app, 'mark.ts': '§1' })
    judgement.findings[0].location = { file: `${outside}/hooks/index.ts`, line: 2, column: 24 }
    const [{ diff, fix }] = writeFixes(judgement, { root }).findings
    expect(diff, fix).toContain(`+import { likes, useLikes } from 'api/hooks'`)
  })

  test("never copies a workspace package's own specifier", () => {
    const { after } = fixesFor(
      withFiles(startApp('', '§cuseLikes()'), `import { useLikes } from '../kit/hooks'`, {
        'kit/package.json': '{ "imports": { "#queries": "./likes.ts" } }',
        'kit/likes.ts': 'export const likes = queryOptions({})',
        'kit/hooks.ts': `import { likes } from '#queries'\nexport const useLikes = () => §1useQuery(likes)`,
      }),
    )
    expect(after['routes/post.tsx']).toContain(`import { likes } from '../kit/likes'`)
  })
})

describe("the router's context", () => {
  const SERVER = { 'jobs.server.ts': 'export const queryClient = new QueryClient()' }
  const app = (root) => ({ ...page('return <Tags />'), ...SERVER, 'routes/__root.tsx': root })
  safe([
    [
      'an inferred type',
      app('const make = () => ({ cache: new QueryClient() })\ncreateRouter({ context: { ...make() } })'),
      'context.cache.query(',
    ],
    [
      'an interface that extends another',
      app('interface A { cache: QueryClient }\ninterface B extends A {}\ncreateRootRouteWithContext<B>()({})'),
      'context.cache.query(',
    ],
  ])
  test("never takes a server's own client", () =>
    expect(fixesFor(app('')).fix).toContain("not within the loader's reach"))
})

describe('React Router', () => {
  const LOADER = (work = '', result = '') =>
    `export async function loader({ request }) {\n  const queryClient = new QueryClient()\n  ${work}\n  return { ${result}state: dehydrate(queryClient) }\n}`
  const app = (module, layout = '') => ({
    'app/queries.ts': QUERIES,
    'app/routes.ts': `import { layout, route } from '@react-router/dev/routes'\nexport default [layout('shell.tsx', [route('posts', 'post.tsx')])]`,
    'app/auth.ts': 'export async function requireUser(request) { throw redirect() }',
    'app/shell.tsx': `import { requireUser } from './auth'\n${layout}\nexport default () => <Outlet />`,
    'app/post.tsx': `import { requireUser } from './auth'\nimport { tagsQuery } from './queries'\n${module}`,
  })
  const PAGE = `\nexport default () => §1useQuery(tagsQuery('all'))`
  const GUARD = 'export async function loader({ request }) { await requireUser(request) }'
  unsafe([['`requireUser(request)` in `app/shell.tsx` may turn a visitor away', app(LOADER() + PAGE, GUARD)]])
  safe([
    [
      "a child that repeats its parent's guard",
      app(LOADER('await requireUser(request)') + PAGE, GUARD),
      'requireUser(request) await queryClient.query(',
    ],
    [
      'a condition on loader data',
      app(
        `${LOADER('const user = await requireUser(request)', 'user, ')}\n${TAGS}\nexport default ({ loaderData: { user } }) => user.role === 'admin' && <Tags />`,
      ),
      `if (user.role === 'admin') { await queryClient`,
    ],
    [
      'both kinds of loader',
      app(`${LOADER()}\nexport const clientLoader = () => client.prefetchQuery(other)${PAGE}`),
      `(tagsQuery('all')) return { state`,
    ],
    [
      'a default that null does not take',
      app(
        `${LOADER()}\nconst useTags = (sort = 'new') => §1useQuery(tagsQuery(sort))\nexport default () => §cuseTags(useSearchParams()[0].get('sort'))`,
      ),
      `tagsQuery(new URL(request.url).searchParams.get('sort')))`,
    ],
  ])
  test('leaves alone a wrapper that all routes share', () => {
    const wrapper =
      'const withClient = (load) => async () => { const queryClient = new QueryClient(); await load(queryClient); return dehydrate(queryClient) }'
    const { fix, diff } = fixesFor(app(`${wrapper}\nexport const loader = withClient(async (client) => {})${PAGE}`))
    expect([fix, diff]).toEqual([expect.stringContaining('made by other code'), undefined])
  })
})
