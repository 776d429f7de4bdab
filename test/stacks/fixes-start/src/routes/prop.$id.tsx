import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/prop/$id')({
  loader: ({ context, params }) => context.queryClient.ensureQueryData(postQuery(params.id)),
  component: Page,
})

function Page() {
  const { id: postId } = Route.useParams()
  return <Tags owner={postId} />
}

function Tags({ owner }: { owner: string }) {
  return <Show texts={[useQuery(postQuery(owner)).data?.title, useQuery(textQuery('tags', owner)).data]} />
}
