import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Account } from '../api.ts'
import { Banner, Basket } from '../components.tsx'

const accountQuery = queryOptions({ queryKey: ['account'], queryFn: () => api<Account>('/account') })

export async function loader(queryClient: QueryClient) {
  await queryClient.query(accountQuery)
}

export function Page() {
  const account = useQuery(accountQuery)
  return (
    <>
      <Banner>
        The overlay sees one visitor, so it cannot find this mistake. To see the finding, run this in playground/:
        <code>npx prefetch-guard check /answer-differs --as ada=visitors/ada.json</code>
      </Banner>
      <Basket account={account.data} />
    </>
  )
}

export const description = 'The server asks without the cookie, so you sign in and still see a guest.'
