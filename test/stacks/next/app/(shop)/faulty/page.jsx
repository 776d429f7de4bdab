import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
import { createClient } from '../../../lib/client'
import { options } from '../../../shared/options'
import { Post } from './post'

export async function generateMetadata() {
  return { title: await createClient().fetchQuery(options('author')) }
}

export default async function Page() {
  const queryClient = createClient()
  await Promise.all([
    queryClient.prefetchQuery(options('banner')), // finds: unused-prefetch
    queryClient.prefetchQuery(options('post', '1')),
  ])
  void queryClient.prefetchQuery(options('author')) // finds: lost-prefetch/not-awaited
  return (
    <HydrationBoundary state={dehydrate(queryClient)}>
      <Post />
    </HydrationBoundary>
  )
}
