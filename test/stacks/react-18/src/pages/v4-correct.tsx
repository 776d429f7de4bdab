import { useQuery } from '@tanstack/react-query'
import { slowly } from '../../shared/options'

const load = slowly('post')

export async function prefetch(client) {
  await client.prefetchQuery(['post', 1], load)
  client.setQueryData(['draft'], 'seeded')
}

export function Page() {
  return <p>{useQuery(['post', 1], load).data}</p>
}
