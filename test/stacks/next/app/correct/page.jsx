import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
import { Suspense } from 'react'
import { createStreamingClient } from '../../lib/client'
import { requestClient } from '../../lib/request-client'
import { options } from '../../shared/options'
import { AfterMount, Reader, SuspendedReader } from '../readers'

export async function generateMetadata() {
  return { title: await requestClient().fetchQuery(options('post', 1)) }
}

function Streamed() {
  const queryClient = createStreamingClient()
  void queryClient.prefetchQuery(options('comments'))
  return (
    <HydrationBoundary state={dehydrate(queryClient)}>
      <Suspense>
        <SuspendedReader queryKey={['comments']} />
      </Suspense>
    </HydrationBoundary>
  )
}

export default async function Page() {
  const queryClient = requestClient()
  await Promise.all([
    queryClient.prefetchQuery(options('post', 1)),
    ...['red', 'blue'].map((tag) => queryClient.prefetchQuery(options('tag', tag))),
  ])
  return (
    <HydrationBoundary state={dehydrate(queryClient)}>
      <Reader queryKey={['post', 1]} />
      <Reader queryKey={['tag', 'red']} />
      <Reader queryKey={['tag', 'blue']} />
      <Streamed />
      <AfterMount>
        <Reader queryKey={['viewport']} />
      </AfterMount>
    </HydrationBoundary>
  )
}
