import { useQuery } from '@tanstack/react-query'
import { useEffect, useState } from 'react'
import { options } from '../../shared/options'

export const prefetch = (client) => client.prefetchQuery(options('post', 1))

function Viewport() {
  return <p>{useQuery(options('viewport')).data}</p>
}

export function Page() {
  const [mounted, setMounted] = useState(false)
  useEffect(() => setMounted(true), [])
  return (
    <main>
      <p>{useQuery(options('post', 1)).data}</p>
      {mounted && <Viewport />}
    </main>
  )
}
