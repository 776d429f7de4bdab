import { useQuery } from '@tanstack/preact-query'
import { options } from '../../shared/options'

export async function prefetch(client) {
  await Promise.all([
    client.prefetchQuery(options('post', '1')),
    client.prefetchQuery(options('banner')), // finds: unused-prefetch
  ])
}

export function Page() {
  const post = useQuery(options('post', 1)) // finds: key-mismatch
  const comments = useQuery(options('comments')) // finds: missing-prefetch
  return <p>{[post.data, comments.data]}</p>
}
