'use client'
import { useQuery, useSuspenseQuery } from '@tanstack/react-query'
import { useEffect, useState } from 'react'
import { options } from '../shared/options'

export const Reader = ({ queryKey }) => <p>{useQuery(options(...queryKey)).data}</p>

export const SuspendedReader = ({ queryKey }) => <p>{useSuspenseQuery(options(...queryKey)).data}</p>

export function AfterMount({ children }) {
  const [mounted, setMounted] = useState(false)
  useEffect(() => setMounted(true), [])
  return mounted && children
}
