'use client'
import { useQuery } from '@tanstack/react-query'

const getCookie = () => fetch('/greeting').then(() => document.cookie || 'none')

export default function Greeting() {
  return <p>{useQuery({ queryKey: ['greeting'], queryFn: getCookie }).data}</p>
}
