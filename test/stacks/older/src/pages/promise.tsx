import { useQuery } from '@tanstack/react-query'
import { Suspense, use } from 'react'
import { options } from '../../shared/options'

export const dehydrateOptions = { shouldDehydrateQuery: () => true }
export const prefetch = (client) => void client.prefetchQuery(options('post'))

const Post = ({ promise }) => <p>{use(promise)}</p>

export function Page() {
  const { promise } = useQuery({ ...options('post'), experimental_prefetchInRender: true })
  return (
    <Suspense>
      <Post promise={promise} />
    </Suspense>
  )
}
