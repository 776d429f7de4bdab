import { HydrationBoundary, QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { Modules } from './modules.jsx'

export const newClient = () => new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })

export const idsOf = (params) => Array.from({ length: Number(params.get('queries')) }, (_, id) => id)

export function itemQuery(id, api) {
  const queryFn = api
    ? async () => (await fetch(`${api}/${id}`)).json()
    : async () => ({ id, name: `Item ${id}`, tags: ['a', 'b'] })
  return { queryKey: ['item', { id }], queryFn }
}

// Rows do not follow their data, since 10,000 separate updates of one list take React minutes.
export function Item({ id }) {
  return <li>{useQuery({ ...itemQuery(id), notifyOnChangeProps: [] }).data?.name}</li>
}

export function Page({ client, state, ids, children }) {
  return (
    <QueryClientProvider client={client}>
      <HydrationBoundary state={state}>
        <ul>
          {ids.map((id) => (
            <Item key={id} id={id} />
          ))}
        </ul>
        <Modules />
        {children}
      </HydrationBoundary>
    </QueryClientProvider>
  )
}
