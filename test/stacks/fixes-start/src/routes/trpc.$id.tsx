import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Show } from '../../shared/shapes'

export const Route = createFileRoute('/trpc/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const { trpc } = Route.useRouteContext()
  return <Show texts={[useQuery(trpc.echo.queryOptions({ id })).data]} />
}
