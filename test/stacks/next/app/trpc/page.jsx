import { createHydrationHelpers } from '@trpc/react-query/rsc'
import { requestClient } from '../../lib/request-client'
import { caller } from '../../lib/trpc'
import { Post } from './post'

const { trpc, HydrateClient } = createHydrationHelpers(caller, requestClient)

export default async function Page() {
  await Promise.all([
    trpc.post.byId.prefetch({ id: 1 }),
    trpc.post.list.prefetch({ page: 1 }), // finds: unused-prefetch
  ])
  return (
    <HydrateClient>
      <Post />
    </HydrateClient>
  )
}
