'use client'
import { useQuery } from '@tanstack/react-query'
import { useSearchParams } from 'next/navigation'
import { options } from '../../../shared/options'

export function Results({ id }) {
  const search = useSearchParams()
  const post = useQuery(options('post', id))
  const found = useQuery(options('found', id, search.get('q')))
  return <main>{`${post.data} ${found.data}`}</main>
}
