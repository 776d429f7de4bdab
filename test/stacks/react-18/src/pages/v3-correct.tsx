import { useQuery, useQueryClient } from 'react-query'
import { slowly } from '../../shared/options'

const load = slowly('post')

export async function prefetch(client) {
  await client.prefetchQuery('post', load)
  await client.prefetchQuery('settings', load)
  client.setQueryData('draft', 'seeded')
}

export function Page() {
  return <p title={useQueryClient().getQueryData('settings')}>{useQuery('post', load).data}</p>
}
