import { useEffect, useState } from 'react'
import { useQuery } from 'react-query'
import { slowly } from '../../shared/options'

export const prefetch = (cache) => cache.prefetchQuery(['post', 1], slowly('post'))

function Viewport() {
  return <p>{useQuery('viewport', slowly('viewport')).data}</p>
}

export function Page() {
  const [mounted, setMounted] = useState(false)
  useEffect(() => setMounted(true), [])
  return (
    <main>
      <p>{useQuery(['post', 1], slowly('post')).data}</p>
      {mounted && <Viewport />}
    </main>
  )
}
