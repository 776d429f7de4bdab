// The edits that change a prefetch which is already there.
import { describe, expect, test } from 'vitest'
import { fixesFor, flushLeft, shown, startApp } from '../../support/fixes.ts'

const loader = (body) =>
  `loader: async ({ context: { queryClient }, params }) => {\n${flushLeft(body).trimEnd().replaceAll(/^/gm, '  ')}\n},`

function table(finding, mended, refused) {
  test.each(Object.entries(mended))('%s', (_, app) => {
    const fixed = fixesFor(app, finding)
    expect(fixed.diff, fixed.fix).toBeDefined()
    expect(shown(fixed)).toMatchSnapshot()
  })
  test.each(Object.entries(refused))('refuses: %s', (reason, app) => {
    expect(fixesFor(app, finding)).toMatchObject({ fix: expect.stringContaining(reason), edits: [] })
  })
}

describe('key-mismatch', () => {
  const ID = 'const { id } = Route.useParams()\n'
  table(
    { rule: 'key-mismatch' },
    {
      'another argument': startApp(
        loader('return queryClient.§rquery({ ...postQuery(params.id), staleTime: 5 })'),
        `${ID}§1useQuery(postQuery(Number(id)))`,
      ),
      'another function': startApp(
        loader('await queryClient.§rprefetchQuery(postQuery(params.id))'),
        `§1useQuery(tagsQuery('all'))`,
      ),
      'plain against infinite': startApp(
        loader('await queryClient.§rprefetchQuery(feedQuery(params.id))'),
        `${ID}§1useInfiniteQuery(feedQuery(id))`,
      ),
      'two inline keys': startApp(
        loader(`await queryClient.§rprefetchQuery({ queryKey: ['post', params.id], queryFn })`),
        `${ID}§1useQuery({ queryKey: ['posts', id], queryFn })`,
      ),
    },
    {
      "uses the prefetch's result": startApp(
        loader('use(await queryClient.§rquery(postQuery(params.id)))'),
        `${ID}§1useQuery(tagsQuery(id))`,
      ),
    },
  )
})

describe('unused-prefetch', () => {
  const app = (body, page = 'return null') => startApp(loader(body), page)
  table(
    { rule: 'unused-prefetch' },
    {
      'the whole loader': startApp(
        'loader: ({ context }) => context.queryClient.§1ensureQueryData(userQuery(1)),',
        'return null',
      ),
      'a statement': app(
        `const id = params.id\nawait queryClient.§1query(tagsQuery(id)).catch(() => [])\nawait queryClient.query(userQuery(1))`,
      ),
      'one of two': app(
        'const [, post] = await Promise.all([queryClient.§1query(userQuery(1)), queryClient.query(postQuery(params.id))])\nreturn post',
      ),
      'a promise that is awaited later': app(`
        const user = queryClient.§1query(userQuery(1))
        await Promise.all([
          queryClient.query(postQuery(params.id)),
          user,
          queryClient.query(tagsQuery(params.id)),
        ])`),
    },
    {
      'other queries too': app('for (const id of ids) await queryClient.§1query(userQuery(id))'),
      'its result may be used': app('use(await queryClient.§1query(userQuery(1)))'),
      '`<Tab>` can read it': startApp(
        loader('await queryClient.§1query(userQuery(1))'),
        'return open && <Tab />',
        'const Tab = () => useQuery(userQuery(1))',
      ),
      '`<Side>` can read it': {
        ...startApp(
          loader('await queryClient.§1query(userQuery(1))'),
          'return open && <Side />',
          'const Side = () => useQuery(userQuery(2))',
        ),
        'queries.ts': `export { userQuery } from './dist/api'`,
        'dist/api.ts': 'const a$ = (id) => queryOptions({ queryKey: [id] }); export { a$ as userQuery }',
      },
      '`<Widget>` can read it': startApp(
        loader('await queryClient.§1query(userQuery(1))'),
        'return createElement(WIDGETS[kind])',
        'const Widget = () => useQuery(userQuery(1))\nconst WIDGETS = { user: Widget }',
      ),
      'other pages may need it': { 'a.ts': 'export async function warm(client) { await client.§1prefetchQuery(a) }' },
    },
  )
  test('keeps a call whose result the server reads', () => {
    const { fix, edits } = fixesFor(app('await queryClient.§1query(userQuery(1))'), {
      rule: 'unused-prefetch',
      cause: 'only-server-reads',
    })
    expect([fix, edits]).toEqual(['`loader` in `routes/post.tsx` prefetches `userQuery(1)`. General advice.', []])
  })
})

describe('lost-prefetch', () => {
  table(
    { rule: 'lost-prefetch', cause: 'not-awaited' },
    {
      void: startApp('loader: ({ context }) => void context.queryClient.§1prefetchQuery(userQuery(1)),', 'return null'),
      'a call that can throw': startApp(loader('queryClient.§1query(userQuery(1))'), 'useQuery(userQuery(1))'),
      forEach: startApp(loader('ids.forEach((id) => queryClient.§1prefetchQuery(userQuery(id)))'), 'return null'),
    },
    { 'would have to await it too': { 'a.ts': 'export function warm(client) { client.§1prefetchQuery(a) }' } },
  )
})

describe('serial-prefetch', () => {
  const app = (body) => startApp(loader(body), 'return null')
  table(
    { rule: 'serial-prefetch' },
    {
      'a run of awaits, up to the one that depends': app(`
        // For the title.
        const post = await queryClient.§rquery(postQuery(params.id))
        const topic = params.id.trim()
        await queryClient.§1prefetchQuery(tagsQuery(topic)) // For the side bar.
        const { name } = await queryClient.query(userQuery(1))
        await queryClient.query(userQuery(post.authorId))
        return name`),
      'a Promise.all and a return': app(`
        await Promise.all([queryClient.§rquery(userQuery(1)), queryClient.query(userQuery(2))])
        return queryClient.§1query(postQuery(params.id))`),
      'a loop': app(`for (const id of [1, 2]) await queryClient.§r§1prefetchQuery(userQuery(id))`),
      'a loop over any iterable': app(
        `for (const id of ids) {\n  await queryClient.§r§1prefetchQuery(userQuery(id))\n}`,
      ),
    },
    {
      'does more than prefetch': app(
        'for (const id of ids) {\n  log(id)\n  await queryClient.§r§1query(userQuery(id))\n}',
      ),
      'follow one another': app(
        'await queryClient.§rquery(userQuery(1))\nif (params.id) await queryClient.§1query(userQuery(2))',
      ),
    },
  )
})

describe('refetch-after-hydration', () => {
  const app = (options) => ({
    'a.tsx': '§1useQuery(a)',
    'client.ts': `export const client = new QueryClient(${options})\n`,
  })
  table(
    { rule: 'refetch-after-hydration', cause: 'no-stale-time' },
    {
      'no options': app(''),
      'other options': app('{\n  queryCache,\n}'),
      'other defaults': app('{ defaultOptions: { queries: { retry: 1 } } }'),
    },
    {
      'put together elsewhere': app('{ ...shared }'),
      'would keep the constant `initialData`': { ...app(''), 'cart.ts': 'useQuery({ ...cartQuery, initialData: [] })' },
    },
  )
})
