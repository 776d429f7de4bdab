import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
import { notFound } from 'next/navigation'
import { requestClient } from '../../../lib/request-client'
import { options } from '../../../shared/options'
import { Results } from './results'

export default async function Page({ params }) {
  const { id } = await params
  if (id === 'gone') notFound()
  const queryClient = requestClient()
  await queryClient.prefetchQuery(options('post', id))
  return (
    <HydrationBoundary state={dehydrate(queryClient)}>
      <Results id={id} />
    </HydrationBoundary>
  )
}
