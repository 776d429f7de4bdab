import { dehydrate, useQuery } from '@tanstack/react-query'
import { useParams } from 'react-router'
import { postQuery, Show, textQuery } from '../../shared/shapes'
import { createClient } from '../client'
import type { Route } from './+types/prop'

export async function loader({ params }: Route.LoaderArgs) {
  const queryClient = createClient()
  await queryClient.prefetchQuery(postQuery(params.id))
  return { state: dehydrate(queryClient) }
}

export default function Page() {
  const { id: postId } = useParams() as { id: string }
  return <Tags owner={postId} />
}

function Tags({ owner }: { owner: string }) {
  return <Show texts={[useQuery(postQuery(owner)).data?.title, useQuery(textQuery('tags', owner)).data]} />
}
