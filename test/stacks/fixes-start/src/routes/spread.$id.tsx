import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/spread/$id')({
  loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const tags = useQuery({ ...textQuery('tags', id), staleTime: 90_000, refetchOnWindowFocus: false })
  return <Show texts={[useQuery(postQuery(id)).data?.title, tags.data]} />
}
