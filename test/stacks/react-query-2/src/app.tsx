import { QueryCache, ReactQueryCacheProvider } from 'react-query'
import { dehydrate, Hydrate } from 'react-query/hydration'

const pages = import.meta.glob('./pages/*.tsx')
const createCache = () => new QueryCache({ defaultConfig: { queries: { staleTime: 60_000 } } })

export async function createApp(pathname) {
  const { Page, prefetch } = await pages[`./pages${pathname}.tsx`]()
  return {
    async load() {
      const cache = createCache()
      await prefetch(cache)
      return dehydrate(cache)
    },
    element: (state) => (
      <ReactQueryCacheProvider queryCache={createCache()}>
        <Hydrate state={state}>
          <Page />
        </Hydrate>
      </ReactQueryCacheProvider>
    ),
  }
}
