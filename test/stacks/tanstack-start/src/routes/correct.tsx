import { useQuery, useSuspenseQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { Suspense } from 'react'
import { options } from '../../shared/options'

export const Route = createFileRoute('/correct')({
  async loader({ context: { queryClient } }) {
    await queryClient.ensureQueryData(options('awaited'))
    void queryClient.prefetchQuery(options('streamed'))
  },
  component: Page,
})

function Suspending({ name }) {
  return <p>{useSuspenseQuery(options(name)).data}</p>
}

function Page() {
  return (
    <Suspense>
      <p>{useQuery(options('awaited')).data}</p>
      <Suspending name="streamed" />
      <Suspending name="fetched-in-render" />
    </Suspense>
  )
}
