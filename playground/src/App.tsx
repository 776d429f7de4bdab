import { HydrationBoundary, QueryClientProvider, type DehydratedState, type QueryClient } from '@tanstack/react-query'
import { StrictMode, type ReactNode } from 'react'
import { MISTAKES, type Route } from './routes.ts'

interface AppProps {
  name: string
  route: Route
  queryClient: QueryClient
  state?: DehydratedState
}

export function App({ name, route, queryClient, state }: AppProps): ReactNode {
  const link = (page: string, label: string): ReactNode => (
    <a key={page} href={import.meta.env.BASE_URL + page} aria-current={(page || 'shop') === name ? 'page' : undefined}>
      {label}
    </a>
  )
  return (
    <StrictMode>
      <header>
        <h1>Clay &amp; Co.</h1>
        <nav>
          {link('', 'The correct page')}
          {MISTAKES.map((mistake) => link(mistake, mistake.replace('--', ': ')))}
        </nav>
      </header>
      <main>
        <p className="lesson">
          {route.description} See <code>src/pages/{name}.tsx</code>.
        </p>
        <QueryClientProvider client={queryClient}>
          <HydrationBoundary state={route.hydrates ? undefined : state}>
            <route.Page state={state} />
          </HydrationBoundary>
        </QueryClientProvider>
      </main>
    </StrictMode>
  )
}
