import { dehydrate, QueryClient } from '@tanstack/react-query'
import { Post } from './post.jsx'

async function getState() {
  'use cache'
  const client = new QueryClient()
  await client.prefetchQuery({ queryKey: ['post'], queryFn: () => 'post' })
  return dehydrate(client)
}

export default async function Page() {
  return <Post state={await getState()} />
}
