import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { options } from '../../shared/options'

export const Route = createFileRoute('/faulty')({
  async loader({ context: { queryClient } }) {
    await queryClient.ensureQueryData(options('post', '1'))
    await queryClient.ensureQueryData(options('banner')) // finds: unused-prefetch
    void queryClient.prefetchQuery(options('related'))
  },
  // The router splits this component into a module of its own, with its own source map.
  component: Page,
})

function Page() {
  const related = useQuery(options('related')) // finds: streamed-without-suspense
  const post = useQuery(options('post', 1)) // finds: key-mismatch
  const comments = useQuery(options('comments')) // finds: missing-prefetch
  return (
    <p>
      {[post.data, comments.data]}
      <i suppressHydrationWarning>{related.data ?? 'Loading'}</i>
    </p>
  )
}
