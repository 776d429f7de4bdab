import { dehydrate, useQuery } from '@tanstack/react-query'
import { options } from '../../shared/options'
import { createClient } from '../client'

export async function loader() {
  const queryClient = createClient()
  await queryClient.prefetchQuery(options('news'))
  return dehydrate(queryClient)
}

export default function Page() {
  return <p>{useQuery({ ...options('news'), staleTime: undefined }).data}</p> // finds: fetch-on-navigation/fetched-twice
}
