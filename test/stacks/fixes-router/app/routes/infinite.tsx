import { dehydrate, useInfiniteQuery, useQuery } from '@tanstack/react-query'
import { feedQuery, postQuery, Show } from '../../shared/shapes'
import { createClient } from '../client'
import type { Route } from './+types/infinite'

export async function loader({ params }: Route.LoaderArgs) {
  const queryClient = createClient()
  await queryClient.prefetchQuery(postQuery(params.id))
  return { state: dehydrate(queryClient) }
}

export default function Page({ params: { id } }: Route.ComponentProps) {
  return <Show texts={[useQuery(postQuery(id)).data?.title, useInfiniteQuery(feedQuery(id)).data?.pages[0]]} />
}
