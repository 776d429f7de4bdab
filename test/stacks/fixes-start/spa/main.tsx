import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { createRootRouteWithContext, createRoute, createRouter, RouterProvider } from '@tanstack/react-router'
import { createRoot } from 'react-dom/client'
import { get, postQuery, Show, textQuery } from '../shared/shapes'

const root = createRootRouteWithContext<{ queryClient: QueryClient }>()()
const postRoute = createRoute({
  getParentRoute: () => root,
  path: 'post/$id',
  loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),
  component: Post,
})
const likesRoute = createRoute({ getParentRoute: () => root, path: 'likes/$id', component: Likes })
const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
const router = createRouter({ routeTree: root.addChildren([postRoute, likesRoute]), context: { queryClient } })

function Post() {
  const id = postRoute.useParams<typeof router>().id
  return <Show texts={[useQuery(postQuery(id)).data?.title, useQuery(textQuery('tags', id)).data]} />
}

function Likes() {
  const id = likesRoute.useParams<typeof router>().id
  return <Show texts={[useQuery({ queryKey: ['likes', id], queryFn: () => get('likes', id) }).data]} />
}

createRoot(document.querySelector('#app')!).render(
  <QueryClientProvider client={queryClient}>
    <RouterProvider router={router} />
  </QueryClientProvider>,
)
