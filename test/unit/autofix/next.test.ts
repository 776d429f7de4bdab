import { expect, test } from 'vitest'
import { fixesFor, QUERIES, shown } from '../../support/fixes.ts'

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
    'a page with no client and no boundary': fixed(),
    'params that only the hook took': dynamic({
      'app/[id]/page.tsx': BARE,
      'app/[id]/tags.tsx': tags('const params = useParams<{ id: string }>()\n    §1useQuery(tagsQuery(params.id))'),
    }),
    'the query string, on a dynamic route': dynamic({ 'app/[id]/tags.tsx': SEARCHING }),
    'options that a client module declares': dynamic({
      'app/[id]/tags.tsx': tags('§1useQuery({ queryKey: [KIND, id], queryFn: () => load(id) })', "const KIND = 'tags'"),
    }),
    'options of a client module with no component': dynamic({
      'app/[id]/tags.tsx': tags('§1useQuery(likesQuery(id))', "import { likesQuery } from './likes'"),
      'app/[id]/likes.ts': `
        'use client'
        export const likesQuery = (id: string) => ({ queryKey: ['likes', id], queryFn })`,
    }),
    "the request's one client, which a wrapper dehydrates": fixed({
      'app/news/page.tsx': `
        import { HydrateClient } from '../server'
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
    'a Server Component below the page': dynamic({
      'app/[id]/section.tsx': page().replace(/default async function Page.*\n.*/, 'async function Section({ id }) {'),
      'app/[id]/page.tsx': `
        import { Section } from './section'
        export default async ({ params }) => <Section id={(await params).id} />`,
    }),
    getServerSideProps: pages(dehydrating('getServerSideProps')),
    getStaticProps: pages(dehydrating('getStaticProps')),
    'getServerSideProps with no client': pages(`
    export async function getServerSideProps() {
      return { props: { title: 'Post' } }
    }`),
  }),
)('safe: %s', (_, files) => {
  const fix = fixesFor(files)
  expect([fix.safety, fix.risk], fix.fix).toEqual(['safe', undefined])
  expect(shown(fix)).toMatchSnapshot()
})

test.each([
  [
    'the query string, on a static route',
    fixed({ 'app/news/tags.tsx': SEARCHING }),
    '`searchParams` would have Next.js render',
  ],
  [
    'the same, where the params are listed',
    dynamic({
      'app/[id]/tags.tsx': SEARCHING,
      'app/[id]/page.tsx': page({ more: 'export const generateStaticParams = () => []' }),
    }),
    'not known to be dynamic',
  ],
  [
    'a fetch that may not be cached',
    fixed({
      'app/news/tags.tsx': tags("§1useQuery({ queryKey: ['n'], queryFn: () => fetch(API, { cache: 'no-store' }) })"),
    }),
    'not known to be dynamic',
  ],
  ['Cache Components', dynamic({ 'next.config.js': 'export default { cacheComponents: true }' }), 'Cache Components'],
  [
    'a layout that guards',
    dynamic({ 'app/layout.tsx': layout('{children}', 'await requireUser()') }),
    'may turn a visitor away',
  ],
  [
    'a layout that is a gate',
    dynamic({ 'app/layout.tsx': layout('<SignedIn>{children}</SignedIn>') }),
    'may not render this route',
  ],
  [
    'metadata that guards',
    dynamic({
      'app/[id]/page.tsx': page({ more: 'export async function generateMetadata() { if (await gone()) notFound() }' }),
    }),
    'may turn a visitor away',
  ],
  ['a page with no loader', pages(''), '`getServerSideProps` would have Next.js render'],
  [
    'a gate in _app',
    pages(dehydrating('getServerSideProps'), { app: pagesApp('<SignedIn><Component /></SignedIn>') }),
    '`_app` may not render',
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
    "a query function that calls a client module's value",
    likes("import { get } from './api'", { 'app/[id]/api.ts': "'use client'\nexport const get = (id) => id" }),
    'for the client alone',
  ],
  [
    'a module that brings a hook of React along',
    likes("import './state'", { 'app/[id]/state.ts': "import { useState } from 'react'" }),
    'may not import',
  ],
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
    'no provider above the page',
    fixed({ 'app/providers.tsx': 'export const Providers = ({ children }) => children' }),
    'QueryClientProvider',
  ],
  [
    'the query string in getStaticProps',
    pages(dehydrating('getStaticProps'), { read: 'router.query.q' }),
    'not given to `getStaticProps`',
  ],
])('no edit: %s', (_, files, reason) => {
  const { diff, fix } = fixesFor(files)
  expect([diff, fix]).toEqual([undefined, expect.stringContaining(reason)])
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
  ['a hook', 'useQuery({ ...postQuery(chosen), enabled })', { fix: expect.stringContaining('`<Banner>` can read it') }],
  ['a handler', "const read = () => useQueryClient().getQueryData(['post', id])", { safety: 'unsafe' }],
])('removing a prefetch that %s in `_app` can read', (_, body, expected) => {
  const loader = dehydrating('getServerSideProps').replace('queryClient.prefetch', 'queryClient.§1prefetch')
  expect(fixesFor(withBanner(body, loader), { rule: 'unused-prefetch' })).toMatchObject(expected)
})
