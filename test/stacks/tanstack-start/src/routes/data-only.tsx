import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { options } from '../../shared/options'

export const Route = createFileRoute('/data-only')({
  ssr: 'data-only',
  loader: ({ context }) => context.queryClient.ensureQueryData(options('chart')),
  component: Page,
})

function Page() {
  return <p>{[useQuery(options('chart')).data, useQuery(options('viewport')).data]}</p>
}
