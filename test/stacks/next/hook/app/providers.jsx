'use client'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { usePrefetchWarnings } from 'vite-plugin-prefetch-guard/react'

let browserClient

export function Providers({ children }) {
  const queryClient = typeof window === 'undefined' ? new QueryClient() : (browserClient ??= new QueryClient())
  usePrefetchWarnings({ queryClient, exemptions: [['account']] })
  return <QueryClientProvider client={queryClient}>{children}</QueryClientProvider>
}
