import { useQuery, useSuspenseQuery } from '@tanstack/react-query'
import { options } from '../../shared/options'

export default function Page() {
  useSuspenseQuery(options('prices', { side: import.meta.env.SSR ? 'server' : 'browser' })) // finds: key-mismatch
  return <p>{useQuery(options('comments')).data}</p> // finds: missing-prefetch
}
