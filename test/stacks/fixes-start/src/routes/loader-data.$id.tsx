import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/loader-data/$id')({
  loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),
  component: Page,
})

function Page() {
  const post = Route.useLoaderData()
  return <Show texts={[useQuery(textQuery('author', post.authorId)).data]} />
}
