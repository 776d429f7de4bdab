'use client'
import { useQuery, useSuspenseQuery } from '@tanstack/react-query'
import { lazy } from 'react'
import { options } from '../../shared/options'

export function Reader({ queryKey, staleTime }) {
  return <p>{useQuery({ ...options(...queryKey), staleTime }).data}</p>
}

export function SuspendedReader({ queryKey }) {
  return <p>{useSuspenseQuery({ ...options(...queryKey), staleTime: 60_000 }).data}</p>
}

const Lazy = lazy(() => new Promise((resolve) => setTimeout(resolve, 500, { default: Reader })))

export const LazyReader = (props) => <Lazy {...props} />
