import { dehydrate, useQuery } from '@tanstack/react-query'
import { postQuery, Show, textQuery } from '../../shared/shapes'
import { createClient } from '../client'
import type { Route } from './+types/spread'

export async function loader({ params }: Route.LoaderArgs) {
  const queryClient = createClient()
  await queryClient.prefetchQuery(postQuery(params.id))
  return { state: dehydrate(queryClient) }
}

export default function Page({ params: { id } }: Route.ComponentProps) {
  const tags = useQuery({ ...textQuery('tags', id), staleTime: 90_000, refetchOnWindowFocus: false })
  return <Show texts={[useQuery(postQuery(id)).data?.title, tags.data]} />
}
