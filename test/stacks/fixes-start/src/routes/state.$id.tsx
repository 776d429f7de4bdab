import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { useState } from 'react'
import { Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/state/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const [term] = useState(id)
  return <Show texts={[useQuery(textQuery('tags', term)).data]} />
}
