import { dehydrate, useQuery } from '@tanstack/react-query'
import { useRouter } from 'next/router'
import { createClient } from '../../lib/client'
import { options } from '../../shared/options'

export async function getServerSideProps({ params }) {
  const queryClient = createClient()
  await queryClient.prefetchQuery(options('post', params.id))
  return { props: { state: dehydrate(queryClient) } }
}

export default function Page() {
  const { id } = useRouter().query
  const post = useQuery(options('post', id))
  const tags = useQuery(options('tags', id))
  return <main>{`${post.data} ${tags.data}`}</main>
}
