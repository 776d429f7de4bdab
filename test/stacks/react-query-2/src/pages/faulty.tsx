import { useQuery } from 'react-query'
import { slowly } from '../../shared/options'

export async function prefetch(cache) {
  await Promise.all([
    cache.prefetchQuery(['post', '1'], slowly('post')),
    cache.prefetchQuery('banner', slowly('banner')), // finds: unused-prefetch
  ])
}

export function Page() {
  const post = useQuery(['post', 1], slowly('post')) // finds: key-mismatch
  const comments = useQuery('comments', slowly('comments')) // finds: missing-prefetch
  return <p>{[post.data, comments.data]}</p>
}
