import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Account } from '../api.ts'
import { Basket } from '../components.tsx'

const accountQuery = queryOptions({ queryKey: ['account'], queryFn: () => api<Account>('/account') })

export async function loader(queryClient: QueryClient) {
  await queryClient.query(accountQuery)
}

export function Page() {
  return <Basket account={useQuery(accountQuery).data} />
}

export const description =
  'The server asks without the cookie, so you sign in and still see a guest. To find it, run in playground/: npx prefetch-guard check /answer-differs --as ada=visitors/ada.json.'
