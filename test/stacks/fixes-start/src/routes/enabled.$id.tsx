import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/enabled/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const tags = useQuery({ ...textQuery('tags', id), enabled: id !== 'new' })
  return <Show texts={[id === 'new' ? 'none' : tags.data]} />
}
