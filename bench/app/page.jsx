import { HydrationBoundary, QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { Page as Modules } from './modules.jsx'

export const newClient = () => new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })

export const idsOf = (params) => Array.from({ length: Number(params.get('queries')) }, (_, id) => id)

let turn

/** A query that finishes at once is no finding, so in the browser all wait for one more task. */
function answered() {
  if (import.meta.env.SSR) return undefined
  return (turn ??= new Promise((resolve) => setTimeout(() => resolve((turn = undefined)))))
}

export function itemQuery(id, api) {
  async function queryFn() {
    if (api) return (await fetch(`${api}/${id}`)).json()
    await answered()
    return { id, name: `Item ${id}`, tags: ['a', 'b'] }
  }
  return { queryKey: ['item', { id }], queryFn }
}

// Rows do not follow their data, since 10,000 separate updates of one list take React minutes.
export function Item({ id }) {
  return <li>{useQuery({ ...itemQuery(id), notifyOnChangeProps: [] }).data?.name}</li>
}

export function Page({ client, state, ids }) {
  return (
    <QueryClientProvider client={client}>
      <HydrationBoundary state={state}>
        <ul>
          {ids.map((id) => (
            <Item key={id} id={id} />
          ))}
        </ul>
        <Modules />
      </HydrationBoundary>
    </QueryClientProvider>
  )
}
