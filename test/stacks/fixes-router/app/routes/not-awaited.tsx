import { dehydrate, useQuery } from '@tanstack/react-query'
import { Show, slowQuery } from '../../shared/shapes'
import { createClient } from '../client'
import type { Route } from './+types/not-awaited'

export async function loader({ params }: Route.LoaderArgs) {
  const queryClient = createClient()
  void queryClient.prefetchQuery(slowQuery(params.id))
  return { state: dehydrate(queryClient) }
}

export default function Page({ params: { id } }: Route.ComponentProps) {
  return <Show texts={[useQuery(slowQuery(id)).data]} />
}
