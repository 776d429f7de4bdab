import { dehydrate, useQuery } from '@tanstack/react-query'
import { useSearchParams } from 'react-router'
import { options } from '../../shared/options'
import { createClient } from '../client'

export async function loader({ request }) {
  const queryClient = createClient()
  await queryClient.prefetchQuery(options(`spare-${new URL(request.url).searchParams.get('n')}`)) // finds: unused-prefetch
  return dehydrate(queryClient)
}

export default function Page() {
  const [search] = useSearchParams()
  return <p>{useQuery(options(`needed-${search.get('n')}`)).data}</p> // finds: missing-prefetch
}
