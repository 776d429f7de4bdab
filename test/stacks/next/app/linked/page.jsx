'use client'
import { useQuery } from '@tanstack/react-query'
import { options } from '../../shared/options'
import { AfterMount, Reader } from '../readers'

export default function Page() {
  const { data } = useQuery(options('reviews')) // finds: fetch-on-navigation/not-prefetched
  return (
    <main>
      {data}
      <AfterMount>
        <Reader queryKey={['viewport', 'linked']} />
      </AfterMount>
    </main>
  )
}
