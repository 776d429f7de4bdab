'use client'
import { useQuery } from '@tanstack/react-query'
import { options } from '../../../shared/options'

export function Post() {
  useQuery(options('author'))
  useQuery(options('post', 1)) // finds: key-mismatch
  return <p>{useQuery(options('comments')).data}</p> // finds: missing-prefetch
}
