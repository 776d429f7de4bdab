import { describe, expect, test } from 'vitest'
import { fixesFor, getAdded, QUERIES } from '../../support/fixes.ts'

const layout = (content = '{children}', more = '') => `
  import { Providers } from './providers'
  export default async function Layout({ children }) {
    ${more}
    return <Providers>${content}</Providers>
  }`

const APP = {
  'next.config.js': 'export default {}',
  'queries.ts': QUERIES,
  'app/layout.tsx': layout(),
  'app/providers.tsx': `
    'use client'
    import { QueryClientProvider } from '@tanstack/react-query'
    export const Providers = ({ children }) => <QueryClientProvider client={client}>{children}</QueryClientProvider>`,
}

const tags = (body = '§1useQuery(tagsQuery(id))', more = '') => `
  'use client'
  import { useQuery } from '@tanstack/react-query'
  import { useParams, useSearchParams } from 'next/navigation'
  import { tagsQuery } from '../../queries'
  ${more}
  export function Tags({ id }: { id: string }) {
    ${body}
  }`

const page = ({ before = '', content = '<Tags id={id} />', more = '' } = {}) => `
  import { dehydrate, HydrationBoundary, QueryClient } from '@tanstack/react-query'
  import { notFound } from 'next/navigation'
  import { postQuery } from '../../queries'
  import { Tags } from './tags'
  ${more}
  export default async function Page({ params }: { params: Promise<{ id: string }> }) {
    const { id } = await params
    ${before}
    const queryClient = new QueryClient()
    await queryClient.prefetchQuery(postQuery(id))
    return <HydrationBoundary state={dehydrate(queryClient)}>${content}</HydrationBoundary>
  }`

const BARE = `
  import { Tags } from './tags'

  export default function Page() {
    return <Tags id="1" />
  }`

const SEARCHING = tags("const search = useSearchParams()\n    §1useQuery(tagsQuery(search.get('q') ?? ''))")
const dynamic = (files = {}) => ({ ...APP, 'app/[id]/page.tsx': page(), 'app/[id]/tags.tsx': tags(), ...files })
const fixed = (files = {}) => ({ ...APP, 'app/news/page.tsx': BARE, 'app/news/tags.tsx': tags(), ...files })

const pagesApp = (content = '<Component {...pageProps} />') => `
  import { HydrationBoundary } from '@tanstack/react-query'
  export default function App({ Component, pageProps }) {
    return <HydrationBoundary state={pageProps.dehydratedState}>${content}</HydrationBoundary>
  }`

const pages = (loader, { read = 'router.query.id as string', app = pagesApp() } = {}) => ({
  'next.config.js': 'export default {}',
  'queries.ts': QUERIES,
  'pages/_app.tsx': app,
  'pages/[id].tsx': `
    import { dehydrate, QueryClient, useQuery } from '@tanstack/react-query'
    import { useRouter } from 'next/router'
    import { postQuery, tagsQuery } from '../queries'
    ${loader}

    export default function Page() {
      const router = useRouter()
      §1useQuery(tagsQuery(${read}))
    }`,
})

const dehydrating = (name) => `
    export async function ${name}({ params }) {
      if (params.id === 'old') return { notFound: true }
      const queryClient = new QueryClient()
      await queryClient.prefetchQuery(postQuery(params.id))
      return { props: { dehydratedState: dehydrate(queryClient) } }
    }`

test.each(
  Object.entries({
    'a page that dehydrates': dynamic(),
    'after its guards': dynamic({
      'app/[id]/page.tsx': page({
        before: 'if (!(await exists(id))) notFound()\n    if (await isDraft(id)) return null',
      }),
    }),
    'under its condition': dynamic({ 'app/[id]/page.tsx': page({ content: "{id !== 'new' && <Tags id={id} />}" }) }),
    'the query string, on a dynamic route': dynamic({ 'app/[id]/tags.tsx': SEARCHING }),
    "the request's one client, which a wrapper dehydrates": fixed({
      'app/news/page.tsx': `
        import { HydrateClient } from '../server'
        export const dynamic = 'force-dynamic'
        import { Tags } from './tags'

        export default function Page() {
          return <HydrateClient><Tags id="1" /></HydrateClient>
        }`,
      'app/client.ts': `
        import { QueryClient } from '@tanstack/react-query'
        import { cache } from 'react'
        export const getQueryClient = cache(() => new QueryClient())`,
      'app/server.tsx': `
        import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
        import { getQueryClient } from './client'
        export function HydrateClient({ children }) {
          const queryClient = getQueryClient()
          return <HydrationBoundary state={dehydrate(queryClient)}>{children}</HydrationBoundary>
        }`,
    }),
    'a layout that only renders': dynamic({ 'app/layout.tsx': layout("<meta content={env('X')} />{children}") }),
    "tRPC's providers": dynamic({
      'app/providers.tsx': `
        const [{ TRPCProvider }, api] = [createTRPCContext(), createTRPCReact()]
        export const Providers = (props) => <api.Provider><TRPCProvider>{props.children}</TRPCProvider></api.Provider>`,
    }),
    'Cache Components that are off': dynamic({ 'next.config.js': 'export default { cacheComponents: false }' }),
    getServerSideProps: pages(dehydrating('getServerSideProps')),
  }),
)('safe: %s', (_, files) => {
  const fix = fixesFor(files)
  expect([fix.safety, fix.risk], fix.fix).toEqual(['safe', undefined])
  expect(getAdded(fix)).toMatch(/(queryClient|getQueryClient\(\))\.(prefetchQ|q)uery\(tagsQuery\(/)
})

test("follows a sibling's client, stream and alias, as in the library's guide", () => {
  const sibling = page()
    .replace('import { Tags }', "import { getQueryClient } from '@/client'\n  $&")
    .replace('new QueryClient()', 'getQueryClient()')
    .replace('await queryClient', 'void queryClient')
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
    'client.ts': 'export const getQueryClient = () => new QueryClient()',
    'app/[id]/tags.tsx': tags('§1useSuspenseQuery(tagsQuery(id))'),
    'other.ts': "import '@/queries'",
  }
  expect(getAdded(fixesFor(dynamic({ ...files, 'app/[id]/page.tsx': sibling })))).toContain(
    'void queryClient.prefetchQuery(tagsQuery(id))',
  )
  const added = getAdded(fixesFor(dynamic({ ...files, 'app/[id]/page.tsx': BARE, 'app/other/page.tsx': sibling })))
  for (const code of ["from '@/client'", "from '@/queries'", 'const queryClient = getQueryClient()'])
    expect(added).toContain(code)
})

test('leaves out what a reviewer would strike', () => {
  expect(getAdded(fixesFor(dynamic({ 'app/[id]/tags.tsx': SEARCHING })))).toContain(
    "[(await searchParams).q].flat()[0] ?? '')",
  )
  const files = dynamic({ 'app/[id]/tags.tsx': tags('§1useQuery(tagsQuery({ id: useParams().id }))') })
  expect(getAdded(fixesFor(files))).toContain('tagsQuery({ id })')
})

test.each([
  ['Date', dynamic(), 'safe'],
  ['class instance', dynamic(), 'unsafe'],
  ['Date', pages(dehydrating('getServerSideProps')), 'unsafe'],
])('data that holds a %s: %#', (type, files, safety) => {
  expect(fixesFor(files, { query: { types: [['at', type]] } }).safety).toBe(safety)
})

const trpcApp = (server, body, hook) =>
  dynamic({
    'trpc.tsx': `
      import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
      import { cache } from 'react'
      const getClient = cache(makeClient)
      export const HydrateClient = ({ children }) => <HydrationBoundary state={dehydrate(getClient())}>{children}</HydrationBoundary>
      export const prefetch = (options) => { void getClient().prefetchQuery(options) }
      export const ${server}`,
    'app/[id]/page.tsx': `
      import { HydrateClient, prefetch, ${server.split(' ')[0]} } from '../../trpc'
      import { Tags } from './tags'
      export default async function Page({ params }) {
        const { id } = await params
        ${body}
        return <HydrateClient><Tags id={id} /></HydrateClient>
      }`,
    'app/[id]/tags.tsx': tags(hook),
  })
const withProxy = (hook) =>
  trpcApp(
    'trpc = createTRPCOptionsProxy({})',
    'prefetch(trpc.post.queryOptions({ id }))',
    `const trpc = useTRPC()\n§1${hook}(trpc.tags.queryOptions({ id }))`,
  )

test.each([
  [withProxy('useSuspenseQuery'), 'prefetch(trpc.tags.queryOptions({ id }))'],
  [
    trpcApp('api = createHelpers()', 'void api.post.prefetch({ id })', 'api.tags.§1useSuspenseQuery({ id })'),
    'void api.tags.prefetch({ id })',
  ],
  [
    {
      ...trpcApp('api = 1', 'void api.post.prefetch({ id })', 'api.tags.§1useQuery({ id })'),
      'trpc.tsx': 'export const { trpc: api, HydrateClient } = createHydrationHelpers(caller, getClient)',
    },
    'await api.tags.prefetch({ id })',
  ],
  [
    trpcApp(
      'api = createHelpers()',
      'void Promise.all([api.post.prefetch({ id })])',
      `api.users['me.tags'].§1useSuspenseQuery({ size: SIZE })\n}\nconst SIZE = 5\n{`,
    ),
    `void api.users['me.tags'].prefetch({ size: 5 })`,
  ],
  [
    withProxy('useQuery'),
    `import { getClient, HydrateClient, prefetch, trpc } from '../../trpc' await getClient().prefetchQuery(trpc.tags.queryOptions({ id })) export const getClient = cache(makeClient)`,
  ],
])("adds one line in the app's own words, if that is enough: %#", (files, line) => {
  const fix = fixesFor(files)
  expect([getAdded(fix), fix.risk], fix.fix).toEqual([line, undefined])
})

test.each([
  ['a page with no client and no boundary', dynamic({ 'app/[id]/page.tsx': BARE }), 'makes a client or a boundary'],
  [
    'a static route',
    fixed({ 'app/news/page.tsx': page().replace('await params', "{ id: '1' }") }),
    'not known to be dynamic',
  ],
  [
    'params that are listed',
    dynamic({ 'app/[id]/page.tsx': page({ more: 'export const generateStaticParams = () => []' }) }),
    'not known to be dynamic',
  ],
  ['getStaticProps', pages(dehydrating('getStaticProps')), 'not known to be dynamic'],
  [
    'a Server Component below the page',
    dynamic({
      'app/[id]/section.tsx': page()
        .replace(/default async function Page.*\n.*/, 'async function Section({ id }) {')
        .replace('{id} />', '"a" />'),
      'app/[id]/page.tsx': `import { Section } from './section'\nexport default () => <Section id="1" />`,
    }),
    'routes above this one are not known',
  ],
  ['Cache Components', dynamic({ 'next.config.js': 'export default { cacheComponents: true }' }), 'Cache Components'],
  [
    'Cache Components from a shared config',
    dynamic({
      'next.config.js': "import { base } from './base'\nexport default base",
      'base.js': 'export const base = { cacheComponents: true }',
    }),
    'Cache Components',
  ],
  [
    'a layout that guards',
    dynamic({ 'app/layout.tsx': layout('{children}', 'await requireUser()') }),
    'would not wait for',
  ],
  [
    'a layout that is a gate',
    dynamic({ 'app/layout.tsx': layout('<SignedIn>{children}</SignedIn>') }),
    'always renders this route',
  ],
  [
    'metadata that guards',
    dynamic({
      'app/[id]/page.tsx': page({ more: 'export async function generateMetadata() { if (await gone()) notFound() }' }),
    }),
    'would not wait for',
  ],
  [
    'a gate in _app',
    pages(dehydrating('getServerSideProps'), { app: pagesApp('<SignedIn><Component /></SignedIn>') }),
    'always renders this route',
  ],
  [
    'a key that may hold undefined',
    pages(dehydrating('getServerSideProps'), { read: 'router.query.q' }),
    'refuses props',
  ],
])('unsafe: %s', (_, files, risk) => {
  expect(fixesFor(files)).toMatchObject({ safety: 'unsafe', risk: expect.stringContaining(risk) })
})

const likes = (source, more = {}) =>
  dynamic({
    'app/[id]/tags.tsx': tags('§1useQuery(likesQuery(id))', "import { likesQuery } from './likes'"),
    'app/[id]/likes.ts': `${source}\nexport const likesQuery = (id) => ({ queryKey: ['likes', id], queryFn: () => get(id) })`,
    ...more,
  })

test.each([
  ['a page that is a Client Component', fixed({ 'app/news/page.tsx': `'use client'\n${BARE}` }), "says `'use client'`"],
  [
    'a layout that picks its content by the path',
    dynamic({
      'app/[id]/layout.tsx': page(),
      'app/[id]/page.tsx': 'export default () => null',
      'app/[id]/tags.tsx': tags(
        `const path = usePathname()\nreturn path === '/a' && <A />`,
        `const A = () => §1useQuery(tagsQuery('a'))`,
      ),
    }),
    'only for some paths',
  ],
  ['a page with no loader', pages(''), 'not seen to send a state'],
  [
    'a value that cannot leave its client module',
    likes("'use client'\nlet token\nexport const setToken = (next) => (token = next)\nconst get = () => token"),
    'for the client alone',
  ],
  [
    'a hook outside the boundary',
    dynamic({ 'app/[id]/page.tsx': page({ content: '' }).replace(/return (.*)/, 'return <><Tags id={id} />$1</>') }),
    'outside the boundary',
  ],
  [
    'the query string in getStaticProps',
    pages(dehydrating('getStaticProps'), { read: 'router.query.q' }),
    'is a param of another route',
  ],
])('no edit: %s', (_, files, reason) => {
  const { diff, fix } = fixesFor(files)
  expect([diff, fix]).toEqual([undefined, expect.stringContaining(reason)])
})

describe('helpers that a Server Component awaits', () => {
  const sending = (content, from = '../../trpc') => `
    import { createHelpers } from '${from}'
    import { Tags } from './tags'
    export default async function Shell({ children }) {
      const { trpc, HydrateClient } = await createHelpers()
      void trpc.me.prefetch()
      return <HydrateClient>${content}</HydrateClient>
    }`
  const helpers = { ...APP, 'trpc.ts': 'export const createHelpers = cache(async () => createHydrationHelpers())' }
  const options = { url: '/news/a', routes: { '/news/a': ['layout', 'news/layout', 'news/a/page'] } }
  const byPath = (hook, page = 'export default function Page() {\n  return null\n}') => ({
    ...helpers,
    'app/news/layout.tsx': sending('<Tags />{children}'),
    'app/news/a/page.tsx': page,
    'app/news/tags.tsx': tags(
      `const path = usePathname()\nreturn path === '/news/a' && <A />`,
      `const A = () => ${hook}`,
    ),
  })

  test('are awaited by the page at the URL, where the layout picks its content by the path', () => {
    const first = fixesFor(byPath('api.tags.§1useSuspenseQuery()'), options)
    expect([first.safety, first.fixIn]).toEqual(['unsafe', 'app/news/a/page.tsx'])
    expect(first.after['app/news/a/page.tsx']).toContain(
      'async function Page() {\n  const { trpc } = await createHelpers()\n  void trpc.tags.prefetch()\n  return null',
    )
    const second = fixesFor(byPath('api.likes.§1useSuspenseQuery()', first.after['app/news/a/page.tsx']), options)
    expect(getAdded(second)).toBe('void trpc.likes.prefetch()')
  })

  test('do not help a plain hook in that layout, which would race with the page', () => {
    const { diff, fix } = fixesFor(byPath('api.tags.§1useQuery()'), options)
    expect([diff, fix]).toEqual([undefined, expect.stringContaining('Read it with `useSuspenseQuery` first.')])
  })

  test.each([
    [
      '/** The file. */\n\nexport default',
      "/** The file. */\n\nimport { createHelpers } from '../../../trpc'\n\nexport",
    ],
    ['/** The page. */\nexport default', "import { createHelpers } from '../../../trpc'\n\n/** The page. */\nexport"],
  ])("are a file's first import, which leaves a comment with its subject: %j", (head, start) => {
    const { after } = fixesFor(
      byPath('api.tags.§1useSuspenseQuery()', `${head} function Page() {\n  return null\n}`),
      options,
    )
    expect(after['app/news/a/page.tsx'].slice(0, start.length)).toBe(start)
  })

  test('are declared once, for the prefetch and the boundary of a sibling', () => {
    const fix = fixesFor({
      ...helpers,
      'app/other/page.tsx': sending('<p />'),
      'app/news/page.tsx': BARE,
      'app/news/tags.tsx': tags('api.tags.§1useQuery()'),
    })
    expect(getAdded(fix)).toMatch(
      /const \{ trpc, HydrateClient \} = await createHelpers\(\) await trpc.tags.prefetch\(\)/,
    )
  })

  test("are not copied with the other route's arguments", () => {
    const files = byPath('api.tags.§1useSuspenseQuery()')
    files['app/news/layout.tsx'] = files['app/news/layout.tsx'].replace('createHelpers()', 'createHelpers(children)')
    expect(fixesFor(files, options).fix).toContain('the loader does not have `trpc`')
  })
})

test("a query function that calls a client module's value is unsafe", () => {
  const files = likes("import { get } from './api'", {
    'app/[id]/api.ts': "'use client'\nexport const get = (id) => id",
  })
  expect(fixesFor(files).risk).toContain('for the client alone')
})

/** A Pages Router app whose `_app` shows a banner with this body. */
const withBanner = (body, loader = dehydrating('getServerSideProps')) => ({
  ...pages(loader),
  'pages/[id].tsx': pages(loader)['pages/[id].tsx'].replace('§1useQuery', 'useQuery'),
  'pages/_app.tsx': `\n  import { Banner } from '../banner'${pagesApp('<Banner /><Component {...pageProps} />')}`,
  'banner.tsx': `
    import { useQuery, useQueryClient } from '@tanstack/react-query'
    import { postQuery } from './queries'
    export function Banner() {
      ${body}
    }`,
})

test('a hook that `_app` renders is left to the pages, and the advice says so', () => {
  const { diff, fix } = fixesFor(withBanner("§1useQuery(postQuery('news'))"), { url: '/1' })
  expect(diff).toBeUndefined()
  expect(fix).toMatch(/have each page's `getServerSideProps`.*because `_app` renders the hook on every page/)
})

test.each([
  ['nothing', 'return null', { safety: 'safe' }],
  ['a hook', 'useQuery({ ...postQuery(chosen), enabled })', { risk: expect.stringContaining('`<Banner>`') }],
  ['a handler', "const read = () => useQueryClient().getQueryData(['post', id])", { safety: 'unsafe' }],
])('removing a prefetch that %s in `_app` can read', (_, body, expected) => {
  const loader = dehydrating('getServerSideProps').replace('queryClient.prefetch', 'queryClient.§1prefetch')
  expect(fixesFor(withBanner(body, loader), { rule: 'unused-prefetch' })).toMatchObject(expected)
})
