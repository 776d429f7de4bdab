// A hook's arguments are traced to what a loader has, or the fix says what stands in the way.
import { describe, expect, test } from 'vitest'
import { fixesFor, shown, startApp } from '../../support/fixes.ts'

const ID = 'const { id } = Route.useParams()\n'
const LOADER = 'loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),'
const SEARCH = 'validateSearch: (search) => ({ page: Number(search.page ?? 1), q: String(search.q) }),'

function withImport(app, line, files) {
  return { ...app, 'routes/post.tsx': `${line}\n${app['routes/post.tsx']}`, ...files }
}

test.each(
  Object.entries({
    'a renamed param, as a prop': startApp(
      '',
      'const { id: postId } = Route.useParams()\nreturn <Tags owner={postId} />',
      'const Tags = memo(({ owner, kind = "all" }) => §1useQuery(tagsQuery(`${owner}/${kind}`)).data)',
    ),
    'a custom hook in another file': withImport(
      startApp('', `${ID}§cuseTags({ id })\nuseTags({ id: 'other' })`),
      `import { useTags } from '../hooks'`,
      {
        'hooks/index.ts': `export { useTagList as useTags } from './tags'`,
        'hooks/tags.ts': `
        import { tagsQuery } from '../queries'
        const PREFIX = 'post-'
        export function useTagList({ id }, options) {
          return §1useQuery({ ...tagsQuery(PREFIX + id), ...options })
        }`,
      },
    ),
    'a lazy component': withImport(startApp('', 'return <Side />', `const Side = lazy(() => import('../side'))`), '', {
      'side.tsx': `
        import * as queries from './queries'
        export default function () {
          const id = useParams({ from: '/posts/$id', select: (params) => params.id })
          §1useQuery(queries.tagsQuery(id))
        }`,
    }),
    'inline options': startApp(
      '',
      `
      const params = Route.useParams()
      const [open] = useState(false)
      const size = Number(params.id) * 2
      §1useQuery({
        // One for each post.
        queryKey: ['post-likes', params.id, { size }],
        queryFn: () => getLikes(params.id, size), // Slow.
        refetchInterval: open ? 1000 : false,
      })`,
    ),
    'inline options in another file': withImport(
      startApp('', `${ID}return <Likes id={id} />`),
      `import { Likes } from '../likes'`,
      {
        'likes.tsx': `
        import { useInfiniteQuery } from '@tanstack/react-query'

        interface Props { id: string; size?: number }

        /** Shows the likes. */
        export function Likes({ id, size }: Props) {
          §1useInfiniteQuery({ queryKey: ['likes', id, size], queryFn, initialPageParam: 0, getNextPageParam })
        }`,
      },
    ),
    'a spread with more options': startApp(
      '',
      `${ID}§1useQuery({ ...tagsQuery(id), staleTime: 5000, select: (tags) => tags[0] })`,
    ),
    'a search param': startApp(
      SEARCH,
      'const { page, q } = Route.useSearch()\n§1useQuery({ queryKey: ["list", page, q], queryFn })',
    ),
    'a search param, with loaderDeps': startApp(
      `${SEARCH}\nloaderDeps: ({ search: { page } }) => ({ at: page }),\nloader: ({ deps }) => ({ at: deps.at }),`,
      'const search = Route.useSearch()\n§1useQuery(tagsQuery(search.q + search.page))',
    ),
    'an infinite query': startApp(LOADER, `${ID}§1useInfiniteQuery(feedQuery(id))`),
    tRPC: startApp('', `${ID}const trpc = useTRPC()\n§1useQuery(trpc.post.byId.queryOptions({ id }))`),
    'useQueries over a constant': startApp(
      LOADER,
      '§1useQueries({ queries: PINNED.map((id) => tagsQuery(id)) })',
      `const PINNED = ['a', 'b']`,
    ),
    'useQueries with a literal list': startApp(
      LOADER,
      `${ID}§1useQueries({ queries: [postQuery(id), tagsQuery(id), userQuery(1)] })`,
    ),
    'rows of loader data': startApp(
      LOADER,
      'return Route.useLoaderData().related.map((other) => <Row key={other.id} {...other} />)',
      'const Row = (props) => §1useQuery(tagsQuery(props.id))',
    ),
    'loader data': startApp(LOADER, 'const post = Route.useLoaderData()\n§1useQuery(userQuery(post.authorId))'),
    "another query's data": startApp(
      LOADER.replace('ensureQueryData', 'prefetchQuery'),
      `${ID}const { data: post } = useSuspenseQuery(postQuery(id))\n§1useQuery(tagsQuery(post.topic))`,
    ),
    'a long constant, from a promise that the loader awaits later': startApp(
      `
      loader: async ({ context: { queryClient }, params }) => {
        const pending = queryClient.ensureQueryData(postQuery(params.id)).catch(() => null)
        await pending
      },`,
      `${ID}const post = useQuery(postQuery(id))\nconst owner = post.data?.people.find((person) => person.isOwner)\n§1useQuery(userQuery(owner?.id))`,
    ),
    'the first value of a state': startApp(
      '',
      `const [range, setRange] = useState<Range>('7d')\n§1useQuery({ queryKey: keyOf('sales', range), queryFn })`,
    ),
    enabled: startApp(LOADER, `${ID}§1useQuery({ ...tagsQuery(id), enabled: id !== 'new' })`),
    'a condition on the element': startApp(
      '',
      `${ID}const { isPending } = useQuery(postQuery(id))\nif (isPending) return null\nreturn id === 'new' ? null : <Tags id="all" />`,
      'const Tags = ({ id }) => §1useQuery(tagsQuery(id))',
    ),
  }),
)('traces %s', (_, app) => {
  const fixed = fixesFor(app, { url: '/posts/7?page=2' })
  expect(fixed.diff, fixed.fix).toBeDefined()
  expect(shown(fixed)).toMatchSnapshot()
})

describe('refuses', () => {
  const reading = (setUp, options = 'tagsQuery(term)') => startApp(LOADER, `${setUp}\n§1useQuery(${options})`)
  const shared = {
    ...startApp('', 'return <Tags id="a" />'),
    'tags.tsx': `import { tagsQuery } from './queries'\nexport const Tags = ({ id }) => §1useQuery(tagsQuery(id))`,
    'routes/other.tsx': `import { Tags } from '../tags'\nexport const Route = createFileRoute('/other')({ component: () => <Tags id="b" /> })`,
  }
  shared['routes/post.tsx'] += `import { Tags } from '../tags'`

  test.each([
    ['`term` is component state', reading(`const [term] = useState(readDraft)`)],
    [
      '`term` is component state',
      reading(`const [term, set] = useState('')\nuseEffect(() => set(draft))`, '{ queryKey: [term], queryFn }'),
    ],
    [
      '`term` comes from React context',
      reading('const { term } = useTerm()\nfunction useTerm() { return useContext(Term) }'),
    ],
    ['`term` is used before it is declared', reading('const term = make(() => term)')],
    ['`term` comes from `useId`', reading('const term = useId()')],
    ...[
      `let term = 'a'\nonScroll(() => (term += 'b'))`,
      'const term = DEFAULTS\nterm.a = 1',
      'const term = { ...DEFAULTS }\nterm.a.b = 1',
      'const term = []\nterm.push(track())',
      'const term = []\nfill(term)\nterm.push(1)',
      'const term = []\nif (!ready) return null\nterm.push(1)',
    ].map((setUp) => ['`term` changes after it is declared', reading(setUp)]),
    ['`list` changes after it is declared', reading('const list = []\nconst term = list.join()\nlist.push(1)')],
    ['`localStorage` exists only in the browser', reading(`const term = localStorage.getItem('term')`)],
    ['`Date.now()` differs from one call to the next', reading('const term = String(Date.now())')],
    ['`term` is a param of another route', reading('const { term } = useParams({ strict: false })')],
    ["`term` comes from another route's loader", reading(`const term = useLoaderData({ from: '/posts' })`)],
    [
      '`user` is the data of another query',
      reading('const { data: user } = useQuery(userQuery(1))', 'tagsQuery(user.name)'),
    ],
    ['the type of `term` is not written anywhere', reading('const term = parse()', '{ queryKey: [term], queryFn }')],
    ['made inside a package', startApp('', 'trpc.post.§1useQuery(1)')],
    ['several routes share the hook', shared],
    [
      '`routes/post.tsx` is generated',
      withImport(reading('', 'tagsQuery("a")'), '// This file was automatically generated.', {}),
    ],
    [
      'no route of TanStack Router, React Router or Next.js',
      { 'a.tsx': 'export const A = () => §1useQuery(tagsQuery(1))' },
    ],
  ])('%s', (reason, app) => {
    const { fix, diff, edits } = fixesFor(app)
    expect(fix).toContain(reason)
    expect([diff, edits]).toEqual([undefined, []])
  })

  test('a shared hook only while no URL tells the routes apart', () => {
    expect(fixesFor(shared, { url: '/other' }).after).toEqual({
      'routes/other.tsx': expect.stringContaining(`tagsQuery('b')`),
    })
    expect(fixesFor(shared, { url: '/posts/1' }).after).toEqual({
      'routes/post.tsx': expect.stringContaining(`tagsQuery('a')`),
    })
  })
})

test('shows no credential, and writes the real one', () => {
  const { fix, diff, after } = fixesFor(startApp('', `§1useQuery(tagsQuery({ token: 'abc123' }))`))
  expect(fix + diff).not.toContain('abc123')
  expect(after['routes/post.tsx']).not.toContain('redacted')
})

test('gives other stacks advice from their source', () => {
  const { fix } = fixesFor(
    { 'a.vue': '<script setup>§1useQuery(tagsQuery(props.id))</script>' },
    { library: { adapter: 'vue' } },
  )
  expect(fix).toBe(
    '`a.vue` reads `tagsQuery(props.id)`. General advice. No edit is offered, because edits are written for React apps only.',
  )
})

describe('a generic wrapper that is handed its options', () => {
  const wrapper = (options) => `
    function useList<Page>(given, extra) {
      const paging = pagingOptions<Page>()
      return §1useInfiniteQuery({ ...paging, ...given, ${options} })
    }`
  const fixed = (options) => fixesFor(startApp('', `${ID}§cuseList(feedQuery(id))`, wrapper(options)))

  test('is named by its caller, and leaves behind its types and what it only restates', () => {
    const { fix, after } = fixed('initialPageParam: extra?.first ?? given.initialPageParam ?? paging.initialPageParam')
    expect(fix).toContain('what `<Page>` reads: `feedQuery(id)`')
    expect(after['routes/post.tsx']).toContain('{ ...pagingOptions(), ...feedQuery(params.id) }')
  })
  test('is refused where a type cannot be left out', () => {
    expect(fixed('meta: {} as Page').fix).toContain('the type parameter `Page`')
  })
})

test("passes the request's client to generated options, as the app's other loaders do", () => {
  const app = startApp('', `${ID}§1useQuery({ ...likesOptions({ id }), ...paging() })\n§2useQuery(meOptions())`)
  const { after } = fixesFor(
    withImport(app, `import { type Like, likesOptions, meOptions, paging } from 'api'`, {
      'routes/__root.tsx': `
        import { siteOptions } from 'api'
        export const Route = createRootRouteWithContext<{ queryClient: QueryClient; api: Client }>()({
          loader: ({ context: { queryClient, api } }) => queryClient.query(siteOptions({ client: api })),
        })`,
    }),
  )
  for (const code of ['likesOptions({ id: params.id, client: context.api })', 'meOptions({ client: context.api })'])
    expect(after['routes/post.tsx']).toContain(code)
  expect(after['routes/post.tsx']).not.toContain('paging({')
})

test('sorts an import among the values of a list that starts with types', () => {
  const { after } = fixesFor(
    withImport(startApp('', '§cuseLikes()'), `import { type A, type B, ant, useLikes } from '../likes'`, {
      'likes.ts': 'export const likes = queryOptions({})\nexport const useLikes = () => §1useQuery(likes)',
    }),
  )
  expect(after['routes/post.tsx']).toContain('{ type A, type B, ant, likes, useLikes }')
})
