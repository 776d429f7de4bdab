import { api } from '../../api'

export async function load({ parent, fetch }) {
  const { queryClient } = await parent()
  await Promise.all([
    queryClient.prefetchQuery(api(['post', '1'], fetch)),
    queryClient.prefetchQuery(api(['banner'], fetch)), // finds: unused-prefetch
  ])
}
