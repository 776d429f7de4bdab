import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Account } from '../api.ts'
import { Basket } from '../components.tsx'

const accountQuery = (cookie?: string) =>
  queryOptions({
    queryKey: ['account'],
    queryFn: () => api<Account>('/account', cookie),
    // Without this mark, it takes `prefetch-guard check --as` to find the mistake.
    meta: { prefetchGuard: 'personal' },
  })

export const headers = { 'cache-control': 'public, s-maxage=600' }

export async function loader(queryClient: QueryClient, cookie?: string) {
  await queryClient.query(accountQuery(cookie))
}

export function Page() {
  return <Basket account={useQuery(accountQuery()).data} />
}

export const description = 'A CDN may keep this page, and it holds the basket of whoever is signed in.'
