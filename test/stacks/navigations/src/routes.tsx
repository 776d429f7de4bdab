// The same routes for each React router.
import { dehydrate, HydrationBoundary, QueryClient, useQuery, useSuspenseQuery } from '@tanstack/react-query'
import { Suspense, useEffect, useState } from 'react'
import { pause, query } from './kit.ts'

export const client = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })

const stale = (name) => ({ ...query(name), staleTime: undefined })
const Read = ({ options }) => <p>{useQuery(options).data}</p>

function useAfter(milliseconds) {
  const [passed, setPassed] = useState(false)
  useEffect(() => {
    if (milliseconds === undefined) setPassed(true)
    else void pause(milliseconds).then(() => setPassed(true))
  }, [milliseconds])
  return passed
}

export const home = { Page: () => <h1>Home</h1> }

export const prefetched = {
  loader: () => client.prefetchQuery(query('prefetched')),
  Page: () => <Read options={query('prefetched')} />,
}

export const forgotten = {
  Page: () => <p>{useQuery(query('forgotten')).data}</p>, // finds: fetch-on-navigation/not-prefetched
}

export const slow = {
  loader: () => pause(600).then(() => client.prefetchQuery(query('slow'))),
  Page() {
    useQuery(query('slow'))
    return <p>{useQuery(query('beside-slow')).data}</p> // finds: fetch-on-navigation/not-prefetched
  },
}

export const chained = {
  Page() {
    const { data } = useQuery(query('author')) // finds: fetch-on-navigation/not-prefetched
    return <p>{useQuery({ ...query('books', data), enabled: Boolean(data) }).data}</p> // finds: fetch-on-navigation/not-prefetched
  },
}

export const suspended = {
  Body: () => <p>{useSuspenseQuery(query('suspended')).data}</p>, // finds: fetch-on-navigation/not-prefetched
  Page: () => (
    <Suspense fallback={<i>Loading</i>}>
      <suspended.Body />
    </Suspense>
  ),
}

export const rows = {
  Row: ({ id }) => <p>{useQuery(query('row', id)).data}</p>, // finds: fetch-on-navigation/not-prefetched
  Page: () => [1, 2, 3].map((id) => <rows.Row key={id} id={id} />),
}

export const misspelt = {
  loader: () => client.prefetchQuery(query('post', '1')),
  Page: () => <p>{useQuery(query('post', 1)).data}</p>, // finds: fetch-on-navigation/key-differs
}

export const twice = {
  loader: () => client.prefetchQuery(stale('twice')),
  Page: () => <p>{useQuery(stale('twice')).data}</p>, // finds: fetch-on-navigation/fetched-twice
}

export const hydrated = {
  async loader() {
    const server = new QueryClient()
    // Each visit has newer data, in a client that the page never sees.
    const { queryKey } = query('hydrated')
    server.setQueryData(queryKey, 'hydrated')
    return JSON.parse(JSON.stringify(dehydrate(server)))
  },
  Body: () => <p>{useQuery(query('hydrated')).data}</p>, // finds: fetch-on-navigation/fetched-twice
  Page: ({ data }) => (
    <HydrationBoundary state={data}>
      <hydrated.Body />
    </HydrationBoundary>
  ),
}

export const unawaited = {
  loader: () => void client.prefetchQuery(query('unawaited')),
  Page: () => <Read options={query('unawaited')} />,
}

export const hovered = {
  preload: () => void client.prefetchQuery(stale('hovered')),
  loader: () => client.ensureQueryData(stale('hovered')).then(() => null),
  Page: () => <Read options={stale('hovered')} />,
}

export const deliberate = {
  loader: () => client.prefetchQuery(query('deliberate')),
  Page: () => <Read options={{ ...query('deliberate'), staleTime: 0 }} />,
}

export const later = {
  Page() {
    const [mounted, due] = [useAfter(), useAfter(100)]
    useQuery({ ...query('enabled-later'), enabled: mounted })
    return (
      <div>
        {mounted ? <Read options={query('mounted')} /> : <i>Soon</i>}
        {due && <Read options={query('tip')} />}
      </div>
    )
  },
}

export const uncached = { Page: () => <Read options={{ ...query('uncached'), gcTime: 0 }} /> }

export const shortcuts = {
  Page() {
    window.shortcuts = useQuery(query('shortcuts')).data
    return <h1>Shortcuts</h1>
  },
}

/** Its data comes while the page changes for another reason. */
export const commands = {
  Page() {
    const { data } = useQuery(query('commands'))
    useEffect(() => void (window.commands = data), [data])
    return <h1>{Math.random()}</h1>
  },
}
