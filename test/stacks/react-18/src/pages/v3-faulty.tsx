import { useQuery } from 'react-query'
import { options } from '../../shared/options'

const { queryFn } = options('data')

export async function prefetch(client) {
  await Promise.all([
    client.prefetchQuery('menu', queryFn, { cacheTime: 0 }), // finds: lost-prefetch/garbage-collected
    client.prefetchQuery('banner', queryFn), // finds: unused-prefetch
    client.prefetchQuery('news', queryFn),
  ])
  // With `cacheTime: 0`, a timer evicts the menu.
  await queryFn()
}

export function Page() {
  useQuery('menu', queryFn)
  useQuery('news', queryFn, { staleTime: undefined }) // finds: refetch-after-hydration/stale-time-undefined
  return <p>{useQuery('comments', queryFn).data}</p> // finds: missing-prefetch
}
