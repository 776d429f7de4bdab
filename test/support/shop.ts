import { join } from 'node:path'
import { shopApi } from '../../playground/server/api.ts'
import { useDevServer } from './dev-server.ts'
import { ROOT } from './processes.ts'

export const PLAYGROUND = join(ROOT, 'playground')

/** A page for the playground whose loader forgets an `await`, which is mended by rote on any stack. */
export const UNAWAITED = `import { useQuery, type QueryClient } from '@tanstack/react-query'
import { Shelf } from '../components.tsx'
import { productsQuery } from '../queries.ts'

export function loader(queryClient: QueryClient) {
  void queryClient.prefetchQuery(productsQuery)
}

export function Page() {
  return <Shelf products={useQuery(productsQuery).data} />
}
`

export const TWO_FAULTS = `import { useQuery, type QueryClient } from '@tanstack/react-query'
import { offerQuery, productsQuery } from '../queries.ts'

export function loader(queryClient: QueryClient) {
  void queryClient.prefetchQuery(productsQuery)
  void queryClient.prefetchQuery(offerQuery)
}

export function Page() {
  return <p>{[useQuery(productsQuery).status, useQuery(offerQuery).status]}</p>
}
`

/** A copy of the playground with more `pages`, by name. `middleware` sees each request first. */
export function useShop({ pages = {}, middleware, options, prepare }: Record<string, never> = {}) {
  const extra = middleware && { name: 'extra', configureServer: (server) => void server.middlewares.use(middleware) }
  return useDevServer({
    source: PLAYGROUND,
    options,
    config: { plugins: [shopApi(), extra] },
    prepare(files) {
      for (const [name, source] of Object.entries(pages)) files.write(`src/pages/${name}.tsx`, source)
      prepare?.(files)
    },
  })
}
