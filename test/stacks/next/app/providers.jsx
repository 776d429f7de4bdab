'use client'
import { QueryClientProvider } from '@tanstack/react-query'
import { clientForRender } from '../lib/client'

export function Providers({ children }) {
  return <QueryClientProvider client={clientForRender()}>{children}</QueryClientProvider>
}
