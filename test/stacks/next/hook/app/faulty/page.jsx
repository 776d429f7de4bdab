import { Suspense } from 'react'
import { Prefetched } from '../prefetched'
import { LazyReader, Reader, SuspendedReader } from '../readers'

export default function Page() {
  return (
    <Prefetched keys={[['post', '1'], ['banner'], ['news']]}>
      <Reader queryKey={['post', 1]} />
      <Reader queryKey={['news']} />
      <Suspense>
        <SuspendedReader queryKey={['author']} />
      </Suspense>
      <Suspense>
        <LazyReader queryKey={['comments']} />
      </Suspense>
    </Prefetched>
  )
}
