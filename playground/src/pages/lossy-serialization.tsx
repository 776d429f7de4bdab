import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Offer } from '../api.ts'
import { Banner } from '../components.tsx'

const offerQuery = queryOptions({
  queryKey: ['offer', 'parsed'],
  queryFn: async () => {
    const offer = await api<Offer>('/offer')
    return { ...offer, endsAt: new Date(offer.endsAt) }
  },
})

export async function loader(queryClient: QueryClient) {
  await queryClient.query(offerQuery)
}

export function Page() {
  return <Banner>{useQuery(offerQuery).data?.text}</Banner>
}

export const description = 'A Date goes through JSON.'
