import { dehydrate, useQuery } from '@tanstack/react-query'
import { initTRPC } from '@trpc/server'
import { createTRPCOptionsProxy } from '@trpc/tanstack-react-query'
import { slowly } from '../../shared/options'
import { createClient } from '../client'

// The router runs on both sides, which spares this app an endpoint.
const { procedure, router } = initTRPC.create({ allowOutsideOfServer: true })
const echo = procedure.input((input) => input).query(({ input }) => slowly(JSON.stringify(input))())
const trpc = createTRPCOptionsProxy({
  router: router({ post: { byId: echo, list: echo, count: echo } }),
  ctx: {},
  queryClient: createClient,
})

export async function loader() {
  const queryClient = createClient()
  await queryClient.prefetchQuery(trpc.post.byId.queryOptions({ id: 1 }))
  await queryClient.prefetchQuery(trpc.post.list.queryOptions({ page: 1 }))
  return dehydrate(queryClient)
}

export default function Page() {
  const post = useQuery(trpc.post.byId.queryOptions({ id: 1 }))
  useQuery(trpc.post.count.queryOptions({ page: 1 })) // finds: missing-prefetch
  useQuery(trpc.post.list.queryOptions({ page: 1, sort: 'new' })) // finds: key-mismatch
  return <p>{post.data}</p>
}
