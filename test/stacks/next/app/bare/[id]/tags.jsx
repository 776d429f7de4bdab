'use client'
import { useQuery } from '@tanstack/react-query'
import { useParams } from 'next/navigation'
import { slowly } from '../../../shared/options'

export function Tags() {
  const { id } = useParams()
  const { data } = useQuery({ queryKey: ['tags', id], queryFn: slowly(`tags-${id}`) })
  return <main>{data}</main>
}
