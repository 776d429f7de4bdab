'use client'
import { useQuery } from '@tanstack/react-query'
import { trpc } from '../../lib/trpc-hooks'

export function Post() {
  useQuery(trpc.post.count.queryOptions({ of: 'likes' })) // finds: missing-prefetch
  return <p>{useQuery(trpc.post.byId.queryOptions({ id: 1 })).data}</p>
}
