import { api } from '../../api'

export async function load({ parent, fetch }) {
  const { queryClient } = await parent()
  await queryClient.prefetchQuery(api(['post', 1], fetch))
}
