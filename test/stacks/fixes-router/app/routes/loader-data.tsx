import { dehydrate, useQuery } from '@tanstack/react-query'
import { useLoaderData } from 'react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'
import { createClient } from '../client'
import type { Route } from './+types/loader-data'

export async function loader({ params }: Route.LoaderArgs) {
  const queryClient = createClient()
  const post = await queryClient.ensureQueryData(postQuery(params.id))
  return { state: dehydrate(queryClient), post }
}

export default function Page() {
  const { post } = useLoaderData<typeof loader>()
  return <Show texts={[useQuery(textQuery('author', post.authorId)).data]} />
}
