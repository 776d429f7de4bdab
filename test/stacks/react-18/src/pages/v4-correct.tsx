import { useInfiniteQuery, useQuery } from '@tanstack/react-query'
import { slowly } from '../../shared/options'

const load = slowly('post')

export async function prefetch(client) {
  await client.prefetchQuery(['post', 1], load)
  await client.prefetchInfiniteQuery(['feed'], load)
  client.setQueryData(['draft'], 'seeded')
}

export function Page() {
  useInfiniteQuery(['feed'], load)
  return <p>{useQuery(['post', 1], load).data}</p>
}
