import { QueryClient, type DehydratedState } from '@tanstack/react-query'
import type { ComponentType } from 'react'

/** What a file under `pages/` exports. */
export interface Route {
  Page: ComponentType<{ state?: DehydratedState }>
  description: string
  headers?: Record<string, string>
  /** On the server, it is given the visitor's cookie. */
  loader?(queryClient: QueryClient, cookie?: string): Promise<unknown> | void
  createClient?(): QueryClient
  /** Also send the queries that are still pending. */
  streams?: boolean
  /** The server lets the page's suspense hooks fetch before it takes the state. */
  suspends?: boolean
  /** The page renders its own `HydrationBoundary`. */
  hydrates?: boolean
}

const pages = import.meta.glob<Route>('./pages/*.tsx')

/** Each page but the shop is named for the rule that it shows. After `--` comes a special case. */
export const MISTAKES = Object.keys(pages)
  .map((file) => file.slice('./pages/'.length, -'.tsx'.length))
  .filter((name) => name !== 'shop')

export function pageName(pathname: string): string {
  return pathname.split('/').at(-1) || 'shop'
}

export function loadRoute(name: string): Promise<Route> | undefined {
  return pages[`./pages/${name}.tsx`]?.()
}

export function clientFor(route: Route): QueryClient {
  return route.createClient?.() ?? new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
}
