import { useQuery } from '@tanstack/react-query'
import { options } from '../../shared/options'

const { queryFn } = options('data')

export async function prefetch(client) {
  await client.prefetchQuery(['menu'], queryFn, { cacheTime: 0 }) // finds: lost-prefetch/garbage-collected
  await client.prefetchQuery(['banner'], queryFn) // finds: unused-prefetch
  await client.prefetchQuery(['post', '1'], queryFn)
}

export function Page() {
  useQuery(['menu'], queryFn)
  useQuery(['post', 1], queryFn) // finds: key-mismatch
  return <p>{useQuery(['comments'], queryFn).data}</p> // finds: missing-prefetch
}
