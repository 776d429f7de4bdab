import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { get, Show } from '../../shared/shapes'

export const Route = createFileRoute('/inline/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const size = Number(id) * 2
  const likes = useQuery({
    queryKey: ['likes', id, size],
    queryFn: () => get('likes', id, size),
    select: (text) => text.trim(),
  })
  return <Show texts={[likes.data]} />
}
