import { useQuery, useQueryClient } from 'react-query'
import { slowly } from '../../shared/options'

const load = slowly('post')

export async function prefetch(client) {
  await Promise.all([client.prefetchQuery('post', load), client.prefetchQuery('settings', load)])
  client.setQueryData('draft', 'seeded')
}

export function Page() {
  return <p title={useQueryClient().getQueryData('settings')}>{useQuery('post', load).data}</p>
}
