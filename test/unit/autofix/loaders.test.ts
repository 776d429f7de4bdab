// However a loader is written, the new prefetch comes after its guards, beside the other prefetches, and the result stays as it was.
import { expect, test } from 'vitest'
import { fixesFor, startApp } from '../../support/fixes.ts'

const PAGE = 'const { id } = Route.useParams()\n§1useQuery(tagsQuery(id))'
const HEAD = '\nhead: ({ loaderData }) => loaderData,'

test.each(
  Object.entries({
    none: '',
    'an arrow whose result is read': `loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),${HEAD}`,
    'an arrow with no result':
      'loader: ({ context, params }) =>\n  context.queryClient.prefetchQuery(postQuery(params.id)),',
    'an arrow that gives an object': `loader: async ({ context: { queryClient }, params: { id } }) => ({\n  post: await queryClient.query(postQuery(id)),\n}),${HEAD}`,
    'an arrow that gives a list': `loader: (ctx) => Promise.all([ctx.context.queryClient.prefetchQuery(postQuery('1'))]),`,
    'other work as its result': `loader: ({ params }) => requirePost(params.id),${HEAD}`,
    'a method': `
      async loader({ context }) {
        // The header needs it.
        const post = await context.queryClient.ensureQueryData(postQuery('1')) // Pinned.
        return { title: post.title }
      },`,
    'a Promise.all': `
      loader: async ({ context: { queryClient }, params }) => {
        const [post] = await Promise.all([
          queryClient.ensureQueryData(postQuery(params.id)), // First.
          queryClient.prefetchQuery(userQuery(1)) // Last.
        ])
        return post
      },`,
    'a list': `
      loader: async ({ context }) => {
        await Promise.all(PINNED.map((id) => context.queryClient.prefetchQuery(postQuery(id))))
      },`,
    'a check that must come first': `
      loader: async ({ context }) => {
        const user = await context.queryClient.ensureQueryData(userQuery(1))
        if (!user.isAdmin) throw redirect({ to: '/' })
        return { user }
      },`,
    'prefetches in branches': `
      loader: async ({ context, params }) => {
        if (params.id === 'new') {
          await context.queryClient.prefetchQuery(userQuery(1))
        } else {
          await context.queryClient.prefetchQuery(postQuery(params.id))
        }
      },`,
    'no await': `
      loader: ({ context }) => {
        void context.queryClient.prefetchQuery(userQuery(1))
      },`,
  }),
)('a loader with %s', (_, options) => {
  const { safety, after, fix } = fixesFor(startApp(options, PAGE))
  expect(safety, fix).toBe('safe')
  // Only the result may follow it.
  expect(after['routes/post.tsx']).toMatch(/tagsQuery\([\w.]+\)\)(\.catch\(noop\))?(,\s+\]\))?(\s+return .*)?\n  \},\n/)
})

test.each([
  [
    'await client.prefetchQuery(a)',
    'await Promise.all([ client.prefetchQuery(a), client.prefetchQuery(tagsQuery(params.id)), ])',
  ],
  [
    'await Promise.all([client.prefetchQuery(a)])',
    'await Promise.all([client.prefetchQuery(a), client.prefetchQuery(tagsQuery(params.id))])',
  ],
  [
    'await client.ensureQueryData(a)',
    'await client.ensureQueryData(a) await client.prefetchQuery(tagsQuery(params.id))',
  ],
  [
    'return client.ensureQueryData(a)',
    'const data = await client.ensureQueryData(a) await client.prefetchQuery(tagsQuery(params.id)) return data',
  ],
  ['void client.prefetchQuery(a)', 'void client.prefetchQuery(a) await client.prefetchQuery(tagsQuery(params.id))'],
  [
    'void client.prefetchQuery(a)',
    'void client.prefetchQuery(a) void client.prefetchQuery(tagsQuery(params.id))',
    'useSuspenseQuery',
  ],
  [
    'const one = client.ensureQueryData(a).catch(() => [])\nawait Promise.all([one])',
    'await Promise.all([one, client.prefetchQuery(tagsQuery(params.id))])',
  ],
  [
    'try {\nconst post = await client.ensureQueryData(a)\nreturn { post }\n} catch {\nthrow notFound()\n}',
    '(a) await client.prefetchQuery(tagsQuery(params.id)) return { post } } catch',
  ],
  [
    'await client.prefetchQuery({ ...sdk.post(), staleTime: 1 })',
    'await Promise.all([ client.prefetchQuery({ ...sdk.post(), staleTime: 1 }), client.prefetchQuery(tags',
  ],
  ['await warm(client, postQuery(1))', 'warm(client, postQuery(1)), warm(client, tagsQuery(params.id)), ])'],
])('follows `%s`', (body, code, hook = 'useQuery') => {
  const loader = `loader: async ({ context: { queryClient: client }, params }) => {\n  ${body}\n},`
  const { after, fix } = fixesFor(
    startApp(loader, PAGE.replace('useQuery', hook), 'const warm = (client, options) => client.prefetchQuery(options)'),
  )
  expect(after['routes/post.tsx']?.replaceAll(/\s+/g, ' '), fix).toContain(code)
})

test('does not wait in a loader that streams, where no server renders', () => {
  const loader = 'loader: ({ context }) => {\n  void context.queryClient.prefetchQuery(userQuery(1))\n},'
  const { after } = fixesFor(startApp(loader, PAGE), { hasServer: false })
  expect(after['routes/post.tsx']).toContain('void context.queryClient.prefetchQuery(tagsQuery(params.id))')
})

test('joins a prefetch that is made under the same test', () => {
  const loader = `loader: async ({ context, params }) => {\n  if (params.id !== 'new') {\n    await context.queryClient.prefetchQuery(userQuery(1))\n  }\n},`
  const { after } = fixesFor(startApp(loader, PAGE.replace('§1', "id !== 'new' && §1")))
  expect(after['routes/post.tsx']).toMatch(/'new'\) \{\s+await Promise\.all\(\[\s+.*userQuery.*\s+context.*tagsQuery/)
})

test('leaves alone a loader that ends in several places', () => {
  const loader = 'loader: async () => {\n  if (isOld()) { return 1 } else { return 2 }\n},'
  expect(fixesFor(startApp(loader, PAGE)).fix).toContain('the loader ends in several places')
})

test('keeps quotes, semicolons, tabs, CRLF and a byte-order mark', () => {
  const file = (...lines) => `\uFEFF${lines.join('\r\n')}\r\n`
  const route = 'export const Route = createFileRoute("/é/$id")({'
  const { after } = fixesFor({
    ...startApp('', ''),
    'routes/post.tsx': file(
      'import { tagsQuery } from "../queries";',
      route,
      '\tcomponent: () => §1useQuery(tagsQuery(Route.useParams().id)),',
      '});',
    ),
  })
  expect(after['routes/post.tsx']).toBe(
    file(
      'import { noop } from "@tanstack/react-query";',
      'import { tagsQuery } from "../queries";',
      route,
      '\tloader: async ({ context, params }) => {',
      '\t\tawait context.queryClient.query(tagsQuery(params.id)).catch(noop);',
      '\t},',
      '\tcomponent: () => useQuery(tagsQuery(Route.useParams().id)),',
      '});',
    ),
  )
})

test('joins prefetches that a helper wraps', () => {
  const loader = `loader: async ({ context }) => {\n  await safely(context.queryClient.ensureQueryData(userQuery(1)))\n},`
  const { after } = fixesFor(startApp(loader, PAGE, 'const safely = (promise) => promise.catch(() => undefined)'))
  expect(after['routes/post.tsx']).toContain('await Promise.all([\n      safely(')
})

test('adds nothing to a loader that has such a prefetch, when a test did not run it', () => {
  const loader = 'loader: ({ context, params }) => context.queryClient.prefetchQuery(tagsQuery(`${params.id}`)),'
  const { fix, diff } = fixesFor(startApp(loader, PAGE), { kind: 'test' })
  expect([fix, diff]).toEqual([expect.stringContaining('it did not run'), undefined])
})

test('a hook that a layout renders only for some paths is not prefetched for all', () => {
  const page = "const isLogin = useLocation().pathname === '/login'\nreturn isLogin ? <Outlet /> : <Menu />"
  const { diff, fix } = fixesFor(startApp('', page, "const Menu = () => §1useQuery(tagsQuery('menu')).data"))
  expect([diff, fix]).toEqual([undefined, expect.stringContaining('only for some paths')])
})
