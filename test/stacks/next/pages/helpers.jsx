import { useQuery } from '@tanstack/react-query'
import { createServerSideHelpers } from '@trpc/react-query/server'
import { appRouter } from '../lib/trpc'
import { trpc } from '../lib/trpc-hooks'

export async function getStaticProps() {
  const helpers = createServerSideHelpers({ router: appRouter, ctx: {} })
  await Promise.all([
    helpers.post.byId.prefetch({ id: 1 }),
    helpers.post.list.prefetch({ page: 1 }), // finds: unused-prefetch
  ])
  return { props: { state: helpers.dehydrate() } }
}

export default function Page() {
  return <p>{useQuery(trpc.post.byId.queryOptions({ id: 1 })).data}</p>
}
