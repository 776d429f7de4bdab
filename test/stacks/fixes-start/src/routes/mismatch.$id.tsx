import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/mismatch/$id')({
  loader: ({ context, params }) => context.queryClient.prefetchQuery(textQuery('tags', params.id)),
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  return <Show texts={[useQuery(textQuery('tags', Number(id))).data]} />
}
