import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/search/$id')({
  validateSearch: (search) => ({ page: Number(search.page ?? 1) }),
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const { page } = Route.useSearch()
  return <Show texts={[useQuery(textQuery(id, page)).data]} />
}
