import { dehydrate, hydrate, QueryClient } from '@tanstack/react-query'
import { Post } from './post.jsx'

async function getState() {
  'use cache'
  const client = new QueryClient()
  await client.prefetchQuery({ queryKey: ['post'], queryFn: () => 'post' })
  return dehydrate(client)
}

export default async function Page() {
  const [client, state] = [new QueryClient(), await getState()]
  hydrate(client, state)
  return (
    <main title={client.getQueryData(['post'])}>
      <Post state={state} />
    </main>
  )
}
