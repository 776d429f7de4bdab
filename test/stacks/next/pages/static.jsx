import { dehydrate, useQuery } from '@tanstack/react-query'
import { createClient } from '../lib/client'
import { options } from '../shared/options'

export async function getStaticProps() {
  const queryClient = createClient()
  await queryClient.prefetchQuery(options('post', 1))
  return { props: { state: dehydrate(queryClient) } }
}

export default function Page() {
  return <p>{useQuery(options('post', 1)).data}</p>
}
