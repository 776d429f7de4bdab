import { useInfiniteQuery, useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { feedQuery, postQuery, Show } from '../../shared/shapes'

export const Route = createFileRoute('/infinite/$id')({
  loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  return <Show texts={[useQuery(postQuery(id)).data?.title, useInfiniteQuery(feedQuery(id)).data?.pages[0]]} />
}
