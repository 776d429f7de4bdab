import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/no-loader/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  return <Show texts={[useQuery(textQuery('tags', id)).data]} />
}
