import { dehydrate, useQuery } from '@tanstack/react-query'
import { createClient } from '../lib/client'
import { options } from '../shared/options'

export async function getServerSideProps({ query: { n } }) {
  const queryClient = createClient()
  await queryClient.prefetchQuery(options(`spare-${n}`)) // finds: unused-prefetch
  return { props: { n, state: dehydrate(queryClient) } }
}

export default function Page({ n }) {
  return <p>{useQuery(options(`needed-${n}`)).data}</p> // finds: missing-prefetch
}
