import { QueryClient } from '@tanstack/react-query'
import type { ComponentType } from 'react'

/** What a file under `pages/` exports. */
export interface Route {
  Page: ComponentType
  description: string
  headers?: Record<string, string>
  /** On the server, it is given the visitor's cookie. */
  loader?(queryClient: QueryClient, cookie?: string): Promise<unknown> | void
  createClient?(): QueryClient
  /** Also send the queries that are still pending. */
  streams?: boolean
}

const pages = import.meta.glob<Route>('./pages/*.tsx')

/** Each page but the shop has one mistake, and the name of the rule that finds it. After `--` comes a special case. */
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
