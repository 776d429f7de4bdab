import { QueryClient } from '@tanstack/react-query'
import type { ComponentType } from 'react'

/** What a file under `pages/` exports. */
export interface Route {
  Page: ComponentType
  headers?: Record<string, string>
  /** On the server, it is given the visitor's cookie. */
  loader?(queryClient: QueryClient, cookie?: string): Promise<unknown> | void
  createClient?(): QueryClient
  /** Also send the queries that are still pending. */
  streams?: boolean
}

export const MISTAKES: Record<string, string> = {
  'missing-prefetch': 'The page reads the reviews, and the loader forgets them.',
  'key-mismatch': 'The loader takes the id from the URL as text. The page uses a number.',
  'lost-prefetch': 'The loader starts a prefetch and does not await it.',
  'shared-query-client': 'One client serves every request. Reload to send a second one.',
  'private-data': 'A CDN may keep this page, and it holds the basket of whoever is signed in.',
  'answer-differs':
    'The server asks without the cookie, so you sign in and still see a guest. To find it, run in playground/: npx prefetch-guard check /answer-differs --as ada=visitors/ada.json.',
  'unused-prefetch': 'The loader still fetches an offer that the page no longer shows.',
  'refetch-after-hydration': 'The client has no staleTime.',
  waterfall: 'The maker can be fetched only after the product has come back.',
  'serial-prefetch': 'The loader awaits three queries one by one, though none needs another.',
  'server-retry': 'The client retries a failing query on the server too, and the response waits.',
  'query-per-row': 'Each of twelve pieces is a request of its own.',
  'streamed-without-suspense': 'The reviews are streamed to a hook that does not suspend.',
  'oversized-prefetch': 'The whole catalogue is sent to show four products.',
  'lossy-serialization': 'A Date goes through JSON.',
  'fetch-on-navigation': 'These links run their loaders in the browser, with no page load. Follow one.',
}

const pages = import.meta.glob<Route>('./pages/*.tsx')

export function pageName(pathname: string): string {
  return pathname.split('/').at(-1) || 'shop'
}

export function loadRoute(name: string): Promise<Route> | undefined {
  return pages[`./pages/${name}.tsx`]?.()
}

export function clientFor(route: Route): QueryClient {
  return route.createClient?.() ?? new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
}
