import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { options } from '../../shared/options'

export const Route = createFileRoute('/linked')({ component: Page })

function Page() {
  return <p>{useQuery(options('reviews')).data}</p> // finds: fetch-on-navigation/not-prefetched
}
