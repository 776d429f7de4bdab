import { useQueries } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/list/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const results = useQueries({ queries: KINDS.map((kind) => textQuery(kind, id)) })
  return <Show texts={results.map(({ data }) => data)} />
}

const KINDS = ['red', 'blue']
