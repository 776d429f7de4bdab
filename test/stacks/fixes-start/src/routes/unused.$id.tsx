import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/unused/$id')({
  loader: async ({ context: { queryClient }, params }) => {
    await Promise.all([
      queryClient.prefetchQuery(postQuery(params.id)),
      queryClient.prefetchQuery(textQuery('tags', params.id)),
    ])
  },
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  return <Show texts={[useQuery(textQuery('tags', id)).data]} />
}
