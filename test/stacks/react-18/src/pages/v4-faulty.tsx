import { useInfiniteQuery, useQuery } from '@tanstack/react-query'
import { options } from '../../shared/options'

const { queryFn } = options('data')

export async function prefetch(client) {
  await Promise.all([
    client.prefetchQuery(['menu'], queryFn, { cacheTime: 0 }), // finds: lost-prefetch/garbage-collected
    client.prefetchQuery(['banner'], queryFn), // finds: unused-prefetch
    client.prefetchQuery(['post', '1'], queryFn),
    client.prefetchInfiniteQuery(['feed'], queryFn), // finds: lossy-serialization
  ])
  // With `cacheTime: 0`, a timer evicts the menu.
  await queryFn()
}

export function Page() {
  useQuery(['menu'], queryFn)
  useInfiniteQuery(['feed'], queryFn)
  useQuery(['post', 1], queryFn) // finds: key-mismatch
  return <p>{useQuery(['comments'], queryFn).data}</p> // finds: missing-prefetch
}
