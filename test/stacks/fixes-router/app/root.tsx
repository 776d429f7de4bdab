import { HydrationBoundary, QueryClientProvider, type DehydratedState } from '@tanstack/react-query'
import { useState } from 'react'
import { Outlet, Scripts, useMatches } from 'react-router'
import { createClient } from './client'

export default function Document() {
  const [queryClient] = useState(createClient)
  const data = useMatches().at(-1)?.loaderData as { state?: DehydratedState } | undefined
  return (
    <html lang="en">
      <head>
        <link rel="icon" href="data:," />
      </head>
      <body>
        <QueryClientProvider client={queryClient}>
          <HydrationBoundary state={data?.state}>
            <Outlet />
          </HydrationBoundary>
        </QueryClientProvider>
        <Scripts />
      </body>
    </html>
  )
}
