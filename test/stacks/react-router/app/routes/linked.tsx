import { useQuery } from '@tanstack/react-query'
import { options } from '../../shared/options'

export default function Page() {
  return <p>{useQuery(options('reviews')).data}</p> // finds: fetch-on-navigation/not-prefetched
}
