import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'

export const Route = createFileRoute('/waterfall/$id')({
  component: Page,
})

function Page() {
  const { id } = Route.useParams()
  const post = useQuery(postQuery(id)).data
  const author = useQuery({ ...textQuery('author', post?.authorId ?? 0), enabled: post !== undefined })
  return <Show texts={[post?.title, author.data]} />
}
