import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { createRoot } from 'react-dom/client'
import { createBrowserRouter, RouterProvider, useParams } from 'react-router'
import { get, postQuery, Show, textQuery } from '../shared/shapes'

const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
const router = createBrowserRouter([
  { path: '/post/:id', loader: ({ params }) => queryClient.ensureQueryData(postQuery(params.id!)), element: <Post /> },
  { path: '/likes/:id', Component: Likes },
])

function Post() {
  const id = useParams().id!
  return <Show texts={[useQuery(postQuery(id)).data?.title, useQuery(textQuery('tags', id)).data]} />
}

function Likes() {
  const id = useParams().id!
  return <Show texts={[useQuery({ queryKey: ['likes', id], queryFn: () => get('likes', id) }).data]} />
}

createRoot(document.querySelector('#app')!).render(
  <QueryClientProvider client={queryClient}>
    <RouterProvider router={router} />
  </QueryClientProvider>,
)
