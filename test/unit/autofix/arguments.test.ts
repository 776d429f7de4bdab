// A hook's arguments are traced to what a loader has, or the fix says what stands in the way.
import { describe, expect, test } from 'vitest'
import { fixesFor, getAdded, startApp } from '../../support/fixes.ts'

const ID = 'const { id } = Route.useParams()\n'
const LOADER = 'loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),'
const SEARCH = 'validateSearch: (search) => ({ page: Number(search.page ?? 1), q: String(search.q) }),'

function withImport(app, line, files) {
  return { ...app, 'routes/post.tsx': `${line}\n${app['routes/post.tsx']}`, ...files }
}

test.each([
  [
    'a renamed param, as a prop',
    startApp(
      '',
      'const { id: postId } = Route.useParams()\nreturn <Tags owner={postId} />',
      'const Tags = memo(({ owner, kind = "all" }) => §1useQuery(tagsQuery(`${owner}/${kind}`)).data)',
    ),
    'tagsQuery(`${params.id}/all`)',
  ],
  [
    'a custom hook in another file',
    withImport(startApp('', `${ID}§cuseTags({ id })\nuseTags({ id: 'other' })`), `import { useTags } from '../hooks'`, {
      'hooks/index.ts': `export { useTagList as useTags } from './tags'`,
      'hooks/tags.ts': `import { tagsQuery } from '../queries'\nconst PREFIX = 'post-'\nexport const useTagList = ({ id }, options) => §1useQuery({ ...tagsQuery(PREFIX + id), ...options })`,
    }),
    'query(tagsQuery(PREFIX + params.id))',
  ],
  [
    'a lazy component',
    withImport(startApp('', 'return <Side />', `const Side = lazy(() => import('../side'))`), '', {
      'side.tsx': `import * as queries from './queries'\nexport default () => §1useQuery(queries.tagsQuery(useParams({ from: '/posts/$id', select: (params) => params.id })))`,
    }),
    'queries.tagsQuery(params.id)',
  ],
  [
    'inline options',
    startApp(
      '',
      `${ID}§1useQuery({ queryKey: ['likes', { id }], queryFn: () => getLikes(id), refetchInterval: useDelay() })`,
    ),
    `query({ queryKey: ['likes', { id: params.id }], queryFn: () => getLikes(params.id), })`,
  ],
  [
    'a spread with more options',
    startApp('', `${ID}§1useQuery({ ...tagsQuery(id), staleTime: 5000, select: (tags) => tags[0] })`),
    '{ ...tagsQuery(params.id), staleTime: 5000 }',
  ],
  [
    'a search param',
    startApp(SEARCH, '§1useQuery(tagsQuery(Route.useSearch().q))'),
    'loaderDeps: ({ search }) => ({ q: search.q }), loader: async ({ context, deps })',
  ],
  [
    'a search param, with loaderDeps',
    startApp(
      `${SEARCH}\nloaderDeps: ({ search: { page } }) => ({ at: page }),`,
      'const search = Route.useSearch()\n§1useQuery(tagsQuery(search.q + search.page))',
    ),
    'tagsQuery(deps.q + deps.at)',
  ],
  [
    'an infinite query',
    startApp(LOADER, `${ID}§1useInfiniteQuery(feedQuery(id))`),
    'prefetchInfiniteQuery(feedQuery(params.id))',
  ],
  [
    'tRPC',
    startApp('', `${ID}const trpc = useTRPC()\n§1useQuery(trpc.post.byId.queryOptions({ id }))`),
    'context.trpc.post.byId.queryOptions({ id: params.id })',
  ],
  [
    'openapi-react-query',
    startApp(
      '',
      `${ID}$api.§1useQuery('get', '/pets/{id}', { params: { path: { id } } })`,
      'const $api = createClient()',
    ),
    `$api.queryOptions('get', '/pets/{id}', { params: { path: { id: params.id } } })`,
  ],
  [
    'useServerFn',
    startApp(
      '',
      `const get = useServerFn(getTags)\n§1useQuery({ queryKey: ['tags'], queryFn: () => get() })`,
      'const getTags = createServerFn()',
    ),
    'queryFn: () => getTags()',
  ],
  [
    'a list that is written out',
    startApp(LOADER, `${ID}§1useQueries({ queries: [postQuery(id), tagsQuery(id), userQuery(1)] })`),
    'Promise.all([ context.queryClient.prefetchQuery(tagsQuery(params.id)), context.queryClient.prefetchQuery(userQuery(1)), ])',
  ],
  [
    'loader data',
    startApp(
      'loader: async () => {\n  const post = await getPost()\n  return { post }\n},',
      '§1useQuery(userQuery(Route.useLoaderData().post.authorId))',
    ),
    'userQuery(post.authorId)',
  ],
  [
    'the first value of a state',
    startApp(
      '',
      `const [table] = useState({ page: 0, sort: '' })\n§1useQuery(tagsQuery(table.sort ? table.sort : table.page))`,
    ),
    'tagsQuery(0)',
  ],
  [
    'a function with parameters of its own',
    startApp('', `${ID}§1useQuery({ queryKey: ['likes', id], queryFn: ({ signal }) => getLikes(id, signal) })`),
    'queryFn: ({ signal }) => getLikes(params.id, signal)',
  ],
  [
    'a hook that gives a pair',
    startApp(
      '',
      'const [id] = useId()\n§1useQuery(tagsQuery(id))',
      'const useId = () => [Route.useParams().id, useNavigate()] as const',
    ),
    'tagsQuery(params.id)',
  ],
  [
    'the rest of the props',
    startApp(
      '',
      `${ID}return <Tags id={id} size={1} />`,
      'const Tags = ({ size, ...rest }) => §1useQuery(tagsQuery(rest.id, rest.size))',
    ),
    'tagsQuery(params.id))',
  ],
  [
    'what the loader has worked out',
    startApp(
      'loader: ({ params }) => {\n  const name = slug(params.id)\n},',
      `${ID}§1useQuery(tagsQuery(slug(id)))`,
      'const slug = (id) => id',
    ),
    'tagsQuery(name)',
  ],
  [
    'what loaderDeps has worked out',
    startApp(
      'loaderDeps: ({ search }) => ({ filter: pick(search) }),',
      '§1useQuery(tagsQuery(pick(Route.useSearch() as Search)))',
      'const pick = ({ q }) => q',
    ),
    'tagsQuery(deps.filter)',
  ],
  [
    'a search param that loaderDeps does not leave out',
    startApp('loaderDeps: ({ search: { tab, ...rest } }) => rest,', '§1useQuery(tagsQuery(Route.useSearch().q))'),
    'tagsQuery(deps.q)',
  ],
  [
    'entries that a first state empties',
    startApp(
      '',
      `const [q] = useState('')\n§1useQuery(tagsQuery({ name: q ? q : undefined, ...(q ? { q } : {}), page: 1 }))`,
    ),
    'tagsQuery({ page: 1 })',
  ],
  [
    'enabled',
    startApp(LOADER, `${ID}§1useQuery({ ...tagsQuery(id), enabled: !!id && id !== 'new' })`),
    `if (params.id !== 'new') {`,
  ],
])('traces %s', (_, app, code) => {
  const fixed = fixesFor(app, { url: '/posts/7?page=2' })
  expect(getAdded(fixed), fixed.fix).toContain(code)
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
    ['`term` is component state', reading(`const [term] = useState(() => readDraft())`)],
    [
      '`term` is component state',
      reading(`const [term, set] = useState('')\nuseEffect(() => set(draft))`, '{ queryKey: [term], queryFn }'),
    ],
    [
      '`term` comes from React context',
      reading('const { term } = useTerm()\nfunction useTerm() { return useContext(Term) }'),
    ],
    ['`term` is used before it is declared', reading('const term = [term]')],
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
    ['`localStorage` may be something else in a loader', reading(`const term = localStorage.getItem('term')`)],
    ['`Date` may be something else in a loader', reading('const term = String(Date.now())')],
    ['`term` is a param of another route', reading('const { term } = useParams({ strict: false })')],
    ["`term` comes from another route's loader", reading(`const term = useLoaderData({ from: '/posts' })`)],
    [
      '`user` comes from another query',
      reading('const { data: user } = useQuery(userQuery(1))', 'tagsQuery(user.name)'),
    ],
    ['`queries` is not written out', startApp('', '§1useQueries({ queries: PINNED.map((id) => tagsQuery(id)) })')],
    [
      'comes from `useSearch`',
      withImport(reading('const { term } = useSearch()'), `import { useSearch } from 'other-router'`, {}),
    ],
    ['made inside a package', startApp('', 'sdk.§1useQuery(1)')],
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

  test('and names the example to follow by hand', () => {
    expect(fixesFor(reading('const term = useId()')).fix).toContain(
      'Follow `context.queryClient.ensureQueryData(postQuery(params.id))` in `routes/post.tsx`.',
    )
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

test.each([
  ['{ type A, type B, ant, useLikes }', '{ type A, type B, ant, likes, useLikes }'],
  ['{ ant, type Bee, useLikes }', '{ ant, type Bee, likes, useLikes }'],
  ['{ useLikes, type A }', '{ likes, useLikes, type A }'],
])('sorts an import into %s', (before, sorted) => {
  const { after } = fixesFor(
    withImport(startApp('', '§cuseLikes()'), `import ${before} from '../likes'`, {
      'likes.ts': 'export const likes = queryOptions({})\nexport const useLikes = () => §1useQuery(likes)',
    }),
  )
  expect(after['routes/post.tsx']).toContain(sorted)
})

test.each([
  ["view === 'a'", "if (deps.q === 'x') {"],
  ["view !== 'a'", "if (deps.q !== 'x') {"],
  ["view === 'b'", "if (deps.q !== 'x') {"],
  ["view !== 'b'", "if (deps.q === 'x') {"],
])('a test of a choice between constants is that of the choice: %s', (condition, copied) => {
  const body = `const view = Route.useSearch().q === 'x' ? 'a' : 'b'\nreturn ${condition} && <Tags />`
  expect(getAdded(fixesFor(startApp(SEARCH, body, "const Tags = () => §1useQuery(tagsQuery('1')).data")))).toContain(
    copied,
  )
})

test('a long query function is not copied into the loader', () => {
  const steps = [
    'const response = await fetch(url)',
    'assertOk(response)',
    'const all = await response.json()',
    'return all',
  ]
  const { diff, fix } = fixesFor(
    startApp(LOADER, `§1useQuery({ queryKey: ['a'], queryFn: async () => {\n${steps.join('\n')}\n} })`),
  )
  expect([diff, fix]).toEqual([
    undefined,
    expect.stringContaining('Move the options to a function that both can call.'),
  ])
})
