import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Show, slowQuery } from '../../shared/shapes'

export const Route = createFileRoute('/serial/$id')({
  loader: async ({ context: { queryClient }, params }) => {
    await queryClient.prefetchQuery(slowQuery(params.id))
    await queryClient.prefetchQuery(slowQuery('all'))
  },
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  return <Show texts={[useQuery(slowQuery(id)).data, useQuery(slowQuery('all')).data]} />
}
