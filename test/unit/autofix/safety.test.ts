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

/** These get an unsafe edit, or none. */
function neverSafe(cases, finding?) {
  test.each(cases)('not safe: %s', (_, app) => {
    const { safety, risk, fix } = fixesFor(app, finding)
    expect(safety).not.toBe('safe')
    expect(risk ?? fix).toMatch(/not known|could not|No edit is offered/)
  })
}

describe('the same conditions', () => {
  const ALWAYS = '=> { await context.queryClient.query(tagsQuery('
  const wrapped = (wrapper) => page('return <Box><Tags /></Box>', wrapper)
  safe([
    ['a context', wrapped('const Box = createContext()'), ALWAYS],
    ['an error boundary', wrapped('class Box { componentDidCatch() {} }'), ALWAYS],
    ['Suspense by another name', withFiles(wrapped(''), `import { Suspense as Box } from 'react'`), ALWAYS],
    ['a first state', page(`const [tab] = useState('a')\nreturn tab === 'a' && <Tags />`), ALWAYS],
    ['a wrapper', wrapped('const Box = ({ children }) => <p><b>{children}</b></p>'), ALWAYS],
    [
      'a wrapper that spreads',
      wrapped('const Box = forwardRef(({ size, ...rest }, ref) => <div {...rest} />)'),
      ALWAYS,
    ],
    ['a test of a param', page(`return Route.useParams().id === 'a' ? null : <Tags />`), `if (params.id !== 'a')`],
    [
      'an early return',
      page(`const { tab } = Route.useSearch()\nif (!tab) return null\nreturn <Tags />`),
      'if (deps.tab)',
    ],
    [
      'a suspense hook that the loader fails for',
      page(
        'useSuspenseQuery(userQuery(1))\nreturn <Tags />',
        '',
        loader('await queryClient.ensureQueryData(userQuery(1))'),
      ),
      'prefetchQuery(tags',
    ],
  ])

  neverSafe([
    ['a test of the context', page(`${USER}return user?.isAdmin && <Tags />`)],
    ['the right of ||', page(`${USER}return user || <Tags />`)],
    ['the right of ??', page(`${USER}return user ?? <Tags />`)],
    [
      'cases of a switch',
      page(`switch (Route.useParams().id) {\ncase 'a':\ncase 'b': return <Tags />\ndefault: return null\n}`),
    ],
    [
      'the default of a switch',
      page(`switch (Route.useParams().id) {\ncase 'a': return null\ndefault: return <Tags />\n}`),
    ],
    ['an element in a constant', page(`${USER}const tags = <Tags />\nreturn user ? tags : null`)],
    ['a throw after the element', page(`${USER}const tags = <Tags />\nif (!user) throw redirect()\nreturn tags`)],
    [
      'a hook that throws',
      page('useAdmin()\nreturn <Tags />', `function useAdmin() {\n${USER}if (!user) throw redirect()\n}`),
    ],
    ['a gate in sight', wrapped(`function Box({ children }) {\n${USER}return user ? children : null\n}`)],
    ['a list that may be empty', page(`${USER}return user.teams.map(() => <Tags />)`)],
    [
      'a list that may be missing',
      startApp(
        '',
        `${USER}return user?.teams.map((id) => <Row id={id} />)`,
        'const Row = ({ id }) => §1useQuery(tagsQuery(id))',
      ),
    ],
    [
      'what the loader works out too',
      page('return parse(Route.useParams().id) && <Tags />', '', loader('const year = parse(params.id)')),
    ],
    [
      'a list that is sorted in place',
      startApp(
        '',
        `const { teams } = Route.useRouteContext()\n§1useQueries({ queries: teams.sort().map((id) => tagsQuery(id)) })`,
      ),
    ],
    ['a wrapper', wrapped('const Box = ({ children }) => <p>{children && <b>{children}</b>}</p>')],
    ['a wrapper that spreads', wrapped('const Box = ({ tag: Tag = "div", ...rest }) => <Tag {...rest} />')],
    ['a compiled wrapper', wrapped(`const Box = (props) => jsx('p', { children: [1, props.children] })`)],
    ['both branches', wrapped('const Box = ({ children }) => (useWide() ? children : <p>{children}</p>)')],
    ['a spinner', page('if (useQuery(userQuery(1)).isLoading) return null\nreturn <Tags />')],
    ['a suspense hook that may fail', page(`useSuspenseQuery(postQuery(Route.useParams().id))\nreturn <Tags />`)],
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
    [
      'a guard that speaks of a provider',
      page(
        'useUser()\nreturn <Tags />',
        `function useUser() {\nif (!useContext(User)) throw new Error('Sign in with a Provider')\n}`,
      ),
    ],
  ])

  const under = (options) => ({
    ...page('return <Tags />'),
    'routes/posts.tsx': `export const Route = createFileRoute('/posts')({ ${options} })`,
  })
  safe([
    ['a layout', under('component: () => <main><Outlet /></main>'), ALWAYS],
    [
      "another app's root",
      { ...page('return <Tags />'), 'admin.tsx': 'createRootRoute({ loader: () => requireUser() })' },
      ALWAYS,
    ],
    ["a layout's beforeLoad", under('beforeLoad: () => { throw redirect() }'), ALWAYS],
  ])
  unsafe([
    ['`routes/posts.tsx` always renders this route', under('component: () => useUser() && <Outlet />')],
    ['would not wait for `requireUser()` in `routes/posts.tsx`', under('loader: () => requireUser()')],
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
    ['a helper that cannot throw', after('await warm(queryClient)', WARM), 'await warm(queryClient) await queryClient'],
    ['a guard before a leading semicolon', after('if (!user) return\n  ;[1].map(String)'), ';[1].map(String) await'],
    ["another client's `query`", after(`await rpc.query('hours')`), `rpc.query('hours') await queryClient.query(tags`],
  ])
  unsafe([
    [
      'would not wait for `await requireUser()`',
      after('const state = dehydrate(queryClient)\nawait requireUser()\nreturn state'),
    ],
  ])

  const unawaited = (body) => startApp(loader(body), 'return null')
  describe('with an added await', () =>
    neverSafe(
      [
        ['a chain', unawaited('queryClient.§1fetchQuery(userQuery(1)).then((me) => me.id)')],
        ['a later guard', unawaited('void queryClient.§1prefetchQuery(userQuery(1))\nrequireUser(user)')],
        ['a Set', unawaited('new Set(ids).forEach((id) => queryClient.§1prefetchQuery(userQuery(id)))')],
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
        'a write under another key',
        app(`await ${CALL}`, `return <a onClick={() => client.setQueryData(['cart'], 1)} />`),
        '({ component: Page',
      ],
      [
        'a hook for it that the route does not import',
        {
          ...app(`await ${CALL}`),
          'queries.ts': `${flushLeft(QUERIES)}export const useUser = () => useQuery(userQuery(1))`,
        },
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
      ['never reads', app('await queryClient.§1prefetchQuery(userQuery(params.id))', 'useQuery(userQuery(2))')],
      ['can throw', app('await queryClient.§1ensureQueryData(userQuery(1))')],
      ['can throw', app('await queryClient.§1prefetchQuery(userQuery(requireUser(user).id))')],
      ['`mayView(user)` can throw', app(`if (mayView(user)) await ${CALL}`)],
      [
        'never reads the prefetched key',
        app(`await ${CALL}`, `return <a onClick={() => client.getQueryData(['user', id])} />`),
      ],
      [
        'never reads the prefetched key',
        withFiles(app(`await ${CALL}`, 'return <a onClick={peek} />'), `import { peek } from '../peek'`, {
          'peek.ts': 'export const peek = (key) => client.getQueryData(key)',
        }),
      ],
    ],
    finding,
  )
})

describe('what was measured', () => {
  const riskOf = (query, load) => fixesFor(page('return <Tags />'), { query, ...load }).risk
  const personal = (more) => ({
    comparison: { hasNoSignIn: true, ...comparing({ query: '1', audience: 'personal' }), ...more },
  })
  test.each([
    [undefined, {}, {}],
    ['failed in the browser', { error: '404' }, {}],
    ['would wait for', { milliseconds: 1000 }, {}],
    ['passes a size limit', { bytes: 128_001 }, {}],
    ['is stale at once', { fetch: { staleTime: undefined } }, {}],
    ['sends a POST', { sent: [{ method: 'POST', url: '/a' }] }, {}],
    [undefined, { sent: [{ method: 'GET', url: '/a' }] }, {}],
    ['holds `Money`', { types: [['price', 'Money']] }, {}],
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
})

describe('plain arguments and known options', () => {
  const reading = (options, more = '') => startApp('', `const { id } = Route.useParams()\n§1useQuery(${options})`, more)
  safe([
    ['a conversion', reading('tagsQuery(Number(id) + 1)'), 'tagsQuery(Number(params.id) + 1)'],
    [
      'options that a generated client builds',
      reading('own(id)', `const own = (id) => ({ queryKey: [api.getConfig().baseUrl, id], queryFn })`),
      'own(params.id)',
    ],
    ['operators', reading('tagsQuery((Number(id) ** 2 | 1) >> 1)'), 'tagsQuery((Number(params.id) ** 2 | 1) >> 1)'],
    ['no retries', reading('{ ...tagsQuery(id), retry: false }'), 'query(tagsQuery(params.id))'],
  ])
  unsafe([
    ['more than constants', reading('tagsQuery(decodeURIComponent(id))')],
    ['more than constants', reading('tagsQuery(Route.useRouteContext().user.id)')],
    ['more than constants', reading('tagsQuery(TODAY)', 'const TODAY = new Date()')],
    [
      'more than constants',
      reading('own(id)', 'function own(id) {\nif (!id) throw new Error()\nreturn tagsQuery(id)\n}'),
    ],
    ['`retry`', reading('{ ...tagsQuery(id), retry: 2 }')],
    ['`persister`', reading('{ ...tagsQuery(id), persister: keep }', 'const keep = () => {}')],
    ['`streamedQuery`', reading('own', `const own = { queryKey: ['a'], queryFn: streamedQuery({}) }`)],
  ])
})

describe("each visitor's own answer, where no visitor is named", () => {
  const app = (helper, options = '') =>
    withFiles(startApp(options, '§1useQuery(mine)'), `import { mine } from '../mine'`, {
      'mine.ts':
        `${helper}\nexport const mine = queryOptions({ queryKey: ['mine'], queryFn: () => get('/mine') })`.replace(
          /^/,
          `import { queryOptions } from '@tanstack/react-query'\n`,
        ),
    })
  const PLAIN = `const get = (path) => fetch('http://localhost' + path)`
  const STORED = `const get = (path) => fetch(localStorage.getItem('region') + path)`
  const sending = (request) => ({
    comparison: null,
    query: { sent: [{ method: 'GET', url: 'http://localhost/mine', ...request }] },
  })
  const RISK = "each visitor's own answer"

  safe(
    [
      ['stateless code', app(PLAIN), 'query(mine)'],
      [
        'a method beside one that is not',
        app(`const api = { a: (path) => fetch(path), b: () => Math.random() }\nconst get = (path) => api.a(path)`),
        'query(mine)',
      ],
      ['a loader that runs only in the browser', app(STORED, 'ssr: false,'), 'query(mine)'],
    ],
    sending({}),
  )
  unsafe(
    [
      app(STORED),
      app(`import axios from 'axios'\nconst get = (path) => axios.get(path)`),
      app('let token\nexport const signIn = (given) => (token = given)\nconst get = () => fetch(token)'),
      {
        ...app('export const config = {}\nconst get = () => fetch(config.token)'),
        'main.ts': `import { config } from './mine'\nconfig.token = read()`,
      },
      app('const get = (path) => fetch(path + Intl.DateTimeFormat().resolvedOptions().timeZone)'),
    ].map((files) => [RISK, files]),
    sending({}),
  )
  for (const request of [{ url: '/mine' }, { hasCredentials: true }]) unsafe([[RISK, app(PLAIN)]], sending(request))
})

describe('chunks stay apart', () => {
  const SIDE = `
    import { tagsQuery } from './queries'
    export const FIRST = { size: 5 }
    export const Side = () => <p>{§1useQuery(tagsQuery(FIRST)).data}</p>`
  unsafe([
    [
      '`side.tsx`, a module of components',
      withFiles(startApp('', 'return <Side />'), `import { Side } from '../side'`, { 'side.tsx': SIDE }),
    ],
  ])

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
  const TABLE = { routes: { '/posts': ['shell', 'post'] } }
  const GUARD = 'export async function loader({ request }) { await requireUser(request) }'
  unsafe(
    [
      ['`await requireUser(request)` in `app/shell.tsx`', app(LOADER() + PAGE, GUARD)],
      ['`await requireUser(request)` in `app/shell.tsx`', app(LOADER('await requireUser(request)') + PAGE, GUARD)],
    ],
    TABLE,
  )
  unsafe([['routes above this one are not known', app(LOADER() + PAGE)]])
  safe(
    [
      [
        'both kinds of loader',
        app(`${LOADER()}\nexport const clientLoader = () => client.prefetchQuery(other)${PAGE}`),
        `(tagsQuery('all')).catch(noop) return { state`,
      ],
      [
        'a default that null does not take',
        app(
          `${LOADER()}\nconst useTags = (sort = 'new') => §1useQuery(tagsQuery(sort))\nexport default () => §cuseTags(useSearchParams()[0].get('sort'))`,
        ),
        `searchParams.get('sort') === undefined ? 'new' :`,
      ],
    ],
    TABLE,
  )
  test('leaves alone a wrapper that all routes share', () => {
    const wrapper =
      'const withClient = (load) => async () => { const queryClient = new QueryClient(); await load(queryClient); return dehydrate(queryClient) }'
    const { fix, diff } = fixesFor(app(`${wrapper}\nexport const loader = withClient(async (client) => {})${PAGE}`))
    expect([fix, diff]).toEqual([expect.stringContaining('made by other code'), undefined])
  })
})
