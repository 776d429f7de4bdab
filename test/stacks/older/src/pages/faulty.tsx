import { useQuery } from '@tanstack/react-query'
import { options, slowly } from '../../shared/options'

const today = { queryKey: ['today'], queryFn: slowly({ date: new Date(0) }) }

export async function prefetch(client) {
  await Promise.all([
    client.prefetchQuery(options('post', '1')),
    client.prefetchQuery(options('banner')), // finds: unused-prefetch
    client.prefetchQuery(today), // finds: lossy-serialization
  ])
}

export function Page() {
  useQuery(today)
  const post = useQuery(options('post', 1)) // finds: key-mismatch
  const comments = useQuery(options('comments')) // finds: missing-prefetch
  return <p>{[post.data, comments.data]}</p>
}
