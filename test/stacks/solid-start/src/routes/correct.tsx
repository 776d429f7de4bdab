import { useQuery } from '@tanstack/solid-query'
import { createFileRoute } from '@tanstack/solid-router'
import { options } from '../../shared/options'

export const Route = createFileRoute('/correct')({
  loader: ({ context }) => context.queryClient.prefetchQuery(options('post')),
  component: Page,
})

function Page() {
  const post = useQuery(() => options('post'))
  const comments = useQuery(() => options('comments'))
  return <p>{`${post.data} ${comments.data}`}</p>
}
