import { HydrationBoundary, QueryClientProvider } from '@tanstack/react-query'
import { useState } from 'react'
import { Link, Outlet, Scripts, useMatches } from 'react-router'
import { createClient } from './client'

export default function Document() {
  const [queryClient] = useState(createClient)
  return (
    <html lang="en">
      <head>
        <link rel="icon" href="data:," />
      </head>
      <body>
        <Link to="/faulty?navigated">Next</Link>
        <Link to="/linked">Linked</Link>
        <Link to="/stale">Stale</Link>
        <QueryClientProvider client={queryClient}>
          <HydrationBoundary state={useMatches().at(-1).loaderData}>
            <Outlet />
          </HydrationBoundary>
        </QueryClientProvider>
        <Scripts />
      </body>
    </html>
  )
}
