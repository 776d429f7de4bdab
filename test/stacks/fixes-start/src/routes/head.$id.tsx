import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/head/$id')({
  loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),
  head: ({ loaderData }) => ({ meta: [{ title: loaderData?.title }] }),
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  return <Show texts={[useQuery(textQuery('tags', id)).data]} />
}
