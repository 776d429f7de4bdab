import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
import { List } from './list'
import { itemQuery, newClient } from './queries'

let shared

export default async function Page({ searchParams }) {
  const { queries, api, fault } = await searchParams
  const client = fault ? (shared ??= newClient()) : newClient()
  const ids = Array.from({ length: Number(queries) }, (_, id) => id)
  await Promise.all(ids.map((id) => client.prefetchQuery(itemQuery(id, api))))
  return (
    <HydrationBoundary state={dehydrate(client)}>
      <List ids={ids} />
    </HydrationBoundary>
  )
}
