import { useQuery } from '@tanstack/react-query'
import { options } from '../shared/options'

export default function Page() {
  return <main>{useQuery(options('reviews')).data}</main> // finds: fetch-on-navigation/not-prefetched
}
