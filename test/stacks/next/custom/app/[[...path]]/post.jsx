'use client'
import { HydrationBoundary, QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { useState } from 'react'

function Title() {
  return <p>{useQuery({ queryKey: ['post'], queryFn: () => 'post', staleTime: 'static' }).data}</p>
}

export function Post({ state }) {
  const [client] = useState(() => new QueryClient())
  return (
    <QueryClientProvider client={client}>
      <HydrationBoundary state={state}>
        <Title />
      </HydrationBoundary>
    </QueryClientProvider>
  )
}
