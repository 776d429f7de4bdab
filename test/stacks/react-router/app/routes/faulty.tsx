import { dehydrate, useQuery } from '@tanstack/react-query'
import { options } from '../../shared/options'
import { createClient } from '../client'

export async function loader() {
  const queryClient = createClient()
  await queryClient.prefetchQuery(options('banner')) // finds: unused-prefetch
  void queryClient.prefetchQuery(options('author')) // finds: lost-prefetch/not-awaited
  return dehydrate(queryClient)
}

export default function Page() {
  useQuery(options('author'))
  return <p>{useQuery(options('comments')).data}</p> // finds: missing-prefetch
}
