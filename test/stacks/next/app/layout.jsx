import { dehydrate, HydrationBoundary } from '@tanstack/react-query'
import Link from 'next/link'
import { createClient } from '../lib/client'
import { options } from '../shared/options'
import { Providers } from './providers'
import { Reader } from './readers'
import title from './title.shout'

export default async function Layout({ children }) {
  const queryClient = createClient()
  await queryClient.prefetchQuery(options('menu'))
  return (
    <html lang="en">
      <body>
        <Providers>
          <HydrationBoundary state={dehydrate(queryClient)}>
            <h1>{title}</h1>
            <Reader queryKey={['menu']} />
            <Link href="/linked">Linked</Link> <Link href="/correct">Correct</Link>
            {children}
          </HydrationBoundary>
        </Providers>
      </body>
    </html>
  )
}
