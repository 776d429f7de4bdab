import { HydrationBoundary, QueryClientProvider } from '@tanstack/react-query'
import Link from 'next/link'
import { useState } from 'react'
import { createClient } from '../lib/client'

export default function App({ Component, pageProps }) {
  const [queryClient] = useState(createClient)
  return (
    <QueryClientProvider client={queryClient}>
      <HydrationBoundary state={pageProps.state}>
        <Link href="/unloaded">Unloaded</Link> <Link href="/static">Static</Link>
        <Component {...pageProps} />
      </HydrationBoundary>
    </QueryClientProvider>
  )
}
