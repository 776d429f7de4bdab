import { api } from '../../api'

// The page holds no answer for the global `fetch`, so the browser asks again when it runs this `load`.
export async function load({ parent, url }) {
  const { queryClient } = await parent()
  await queryClient.prefetchQuery(api(['news'], globalThis.fetch, url.origin)) // finds: refetch-after-hydration/prefetched-again
}
