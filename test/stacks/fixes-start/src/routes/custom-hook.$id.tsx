import { createFileRoute } from '@tanstack/react-router'
import { Show } from '../../shared/shapes'
import { useTags } from '../use-tags'

export const Route = createFileRoute('/custom-hook/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  return <Show texts={[useTags({ postId: id })]} />
}
