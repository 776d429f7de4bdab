import { expect, test } from 'vitest'
import { fixesFor, getAdded, QUERIES } from '../../support/fixes.ts'

const FRAMEWORK = {
  'app/queries.ts': QUERIES,
  'app/client.ts': 'export const createClient = () => new QueryClient()',
  'app/routes.ts': `
    import { route } from '@react-router/dev/routes'
    export default [route('posts/:id', 'routes/post.tsx'), route('about', 'routes/about.tsx')]`,
  'app/routes/about.tsx': `
    import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
    import { createClient } from '../client'
    import type { Route } from './+types/about'
    export function loader() {
      const client = createClient()
      return { dehydratedState: dehydrate(client) }
    }
    export default ({ loaderData }) => <HydrationBoundary state={loaderData.dehydratedState} />`,
}
const CLIENT = { 'queries.ts': QUERIES, 'client.ts': 'export const queryClient = new QueryClient()' }

test.each(
  Object.entries({
    'React Router, a route module': {
      ...FRAMEWORK,
      'app/routes/post.tsx': `
        import { dehydrate, useQuery } from '@tanstack/react-query'
        import { createClient } from '../client'
        import { postQuery, tagsQuery } from '../queries'

        export async function loader() {
          const queryClient = createClient()
          await queryClient.prefetchQuery(postQuery('1'))
          return dehydrate(queryClient)
        }

        export default function Post({ params }) {
          const [search] = useSearchParams()
          §1useQuery(tagsQuery(params.id + search.get('q')))
        }`,
    },
    'React Router, a route object': {
      ...CLIENT,
      'post.tsx': `
        import { tagsQuery } from './queries'
        export function Post() {
          const { id } = useParams() as { id: string }
          §1useQuery(tagsQuery(id))
        }`,
      'router.tsx': `
        import { Post } from './post'

        export const router = createBrowserRouter([
          { path: '/', children: [{ path: 'posts/:id', element: <Post /> }, { path: 'new', Component: Post }] },
        ])`,
    },
    'React Router, a loader that is handed its client': {
      'queries.ts': QUERIES,
      'post.tsx': `
        import { postQuery, tagsQuery } from './queries'

        export const clientLoader =
          (queryClient: QueryClient) =>
          async ({ params }: LoaderFunctionArgs) => {
            const id = params.id as string
            await queryClient.ensureQueryData(postQuery(id))
            return { id }
          }

        export default function Post() {
          const { id } = useLoaderData()
          §1useQuery(tagsQuery(id))
        }`,
    },
    'a module that exports a loader beside its page': {
      'queries.ts': QUERIES,
      'page.tsx': `
        import { useQuery } from '@tanstack/react-query'
        import { postQuery, tagsQuery } from './queries'

        export async function loader(client: QueryClient) {
          await client.query(postQuery('1'))
        }

        export const Page = () => §1useQuery(tagsQuery('1'))`,
    },
    'TanStack Router, a code route': {
      ...CLIENT,
      'router.tsx': `
        import { tagsQuery } from './queries'

        const root = createRootRoute()
        const posts = createRoute({ getParentRoute: () => root, path: 'posts' })
        const post = createRoute({ getParentRoute: () => posts, path: '$id', component: Post })
        const other = createRoute({ getParentRoute: () => root, path: 'other/$id', component: Post })

        function Post() {
          §1useQuery(tagsQuery(post.useParams().id))
        }`,
    },
    'TanStack Router, a lazy route and a path alias': {
      'tsconfig.json': '{ "compilerOptions": { "paths": { "~/*": ["./src/*"] } } }',
      'src/client.ts': CLIENT['client.ts'],
      'src/routes/post.tsx': `
        import { queryClient } from '~/client'

        export const Route = createFileRoute('/_app/posts_/$id')({})`,
      'src/tags.tsx': `
        const tagsQuery = queryOptions({ queryKey: ['tags'], queryFn })
        export const Tags = () => §1useQuery(tagsQuery)`,
      'src/routes/post.lazy.tsx': `
        import { Tags } from '~/tags'
        export const Route = createLazyFileRoute('/_app/posts_/$id')({ component: Tags })`,
    },
  }),
)('%s', (_, app) => {
  const fixed = fixesFor(app, {
    url: '/posts/7',
    kind: Object.values(app).includes(CLIENT['client.ts']) ? 'browser' : 'page',
  })
  expect(getAdded(fixed), fixed.fix).toMatch(/[cC]lient\.(prefetchQ|q)uery\(tagsQuery(\((params\.id|id|'1')|\))/)
})

test("never gives a server's loader the browser's client", () => {
  const { fix } = fixesFor({
    ...FRAMEWORK,
    'app/client.ts': CLIENT['client.ts'],
    'app/routes/post.tsx': 'export const loader = () => ({})\nexport default () => §1useQuery(tagsQuery(1))',
  })
  expect(fix).toContain("`QueryClient` is not within the loader's reach")
})

test('gives no loader to a route whose page would have to hydrate it', () => {
  const { fix } = fixesFor(
    { ...FRAMEWORK, 'app/routes/post.tsx': 'export default () => §1useQuery(tagsQuery(1))' },
    { routes: { '/posts/:id': ['routes/post'], '/about': ['routes/about'] } },
  )
  expect(fix).toContain('no other route shows one that is enough')
})
