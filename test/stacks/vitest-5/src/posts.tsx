import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { createRoot } from 'react-dom/client'
import { options } from '../shared/options'

interface Props {
  name: string
}

function Posts({ name }: Props) {
  return <p>{useQuery(options(name)).data}</p> // finds: missing-prefetch
}

/** Renders without `act`, so React schedules the work, and concurrent tests share its batches. */
export async function showPosts(name, { prefetch }) {
  const client = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  await (prefetch ? client.prefetchQuery(options(name)) : options().queryFn())
  const container = document.createElement('div')
  createRoot(container).render(
    <QueryClientProvider client={client}>
      <Posts name={name} />
    </QueryClientProvider>,
  )
  return container
}
