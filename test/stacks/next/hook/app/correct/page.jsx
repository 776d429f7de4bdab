import { Suspense } from 'react'
import { Prefetched } from '../prefetched'
import { LazyReader, Reader, SuspendedReader } from '../readers'

export default function Page() {
  return (
    <Prefetched keys={[['post'], ['author'], ['comments']]}>
      <Reader queryKey={['post']} staleTime={60_000} />
      <Reader queryKey={['account', 'profile']} />
      <Suspense>
        <SuspendedReader queryKey={['author']} />
        <LazyReader queryKey={['comments']} staleTime={60_000} />
      </Suspense>
    </Prefetched>
  )
}
