// The edits that change a prefetch which is already there.
import { describe, expect, test } from 'vitest'
import { fixesFor, flushLeft, startApp } from '../../support/fixes.ts'

const loader = (body) =>
  `loader: async ({ context: { queryClient }, params }) => {\n${flushLeft(body).trimEnd().replaceAll(/^/gm, '  ')}\n},`

/** `results` are what each edited file must hold, in the order of `mended`. */
function table(finding, mended, results, refused) {
  test.each(Object.entries(mended))('%s', (name, app) => {
    const fixed = fixesFor(app, finding)
    const result = results[Object.keys(mended).indexOf(name)]
    expect(fixed.after['routes/post.tsx']?.replaceAll(/\s+/g, ' '), fixed.fix).toContain(result)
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
    [
      '{ ...postQuery(Number(params.id)), staleTime: 5 }',
      `({ context: { queryClient } }) => { await queryClient.prefetchQuery(tagsQuery('all'))`,
      'prefetchInfiniteQuery(feedQuery(params.id))',
      `queryKey: ['posts', params.id]`,
    ],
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
        'await Promise.all([queryClient.§1prefetchQuery(userQuery(1)), queryClient.prefetchQuery(postQuery(params.id))])',
      ),
      'a comment': app('// For the header.\nawait queryClient.§1prefetchQuery(userQuery(1))\nreturn 1'),
    },
    [
      '({ component: Page',
      '({ context: { queryClient } }) => { await queryClient.query(userQuery(1)) }',
      '{ await queryClient.prefetchQuery(postQuery(params.id)) }',
      '=> { return 1 }',
    ],
    {
      'other queries too': app('for (const id of ids) await queryClient.§1query(userQuery(id))'),
      'its result may be used': app('use(await queryClient.§1query(userQuery(1)))'),
      'by their place in it': app(
        'const [, post] = await Promise.all([queryClient.§1prefetchQuery(userQuery(1)), getPost()])\nuse(post)',
      ),
      'other pages may need it': { 'a.ts': 'export async function warm(client) { await client.§1prefetchQuery(a) }' },
    },
  )
  test.each([
    ['return <Tab />', 'function Tab() {\nconst [id] = useState(2)\nuseQuery(userQuery(id))\n}'],
    ['return open && <Tab />', 'const Tab = () => useQuery(userQuery(1))'],
    ['return createElement(WIDGETS[kind])', 'const Tab = () => useQuery(userQuery(1))\nconst WIDGETS = { user: Tab }'],
  ])('is unsafe where a hook can read it later: %s', (page, more) => {
    const files = startApp(loader('await queryClient.§1prefetchQuery(userQuery(1))'), page, more)
    expect(fixesFor(files, { rule: 'unused-prefetch' }).risk).toContain('`<Tab>`')
  })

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
    },
    ['async ({ context }) => await context', 'await queryClient.query(userQuery(1)).catch(noop)'],
    { 'would have to await it too': { 'a.ts': 'export function warm(client) { client.§1prefetchQuery(a) }' } },
  )
})

test('serial calls get advice, and no edit', () => {
  const app = startApp(loader('await queryClient.§rquery(userQuery(1))\nawait queryClient.§1query(userQuery(2))'), '')
  expect(fixesFor(app, { rule: 'serial-prefetch' })).toMatchObject({
    fix: expect.stringContaining('`userQuery(2)` together with the one before it'),
    edits: [],
  })
})
