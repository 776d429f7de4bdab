import { useQuery } from '@tanstack/solid-query'
import { ClientOnly, createFileRoute } from '@tanstack/solid-router'
import { Show } from 'solid-js'

import { options, slowly } from '../../shared/options'

export const Route = createFileRoute('/faulty')({
  async loader({ context: { queryClient } }) {
    // No hook reads this on the server, so nothing carries it to the browser.
    await queryClient.prefetchQuery(options('chart')) // finds: lost-prefetch/not-dehydrated
  },
  component: Page,
})

function Chart() {
  const chart = useQuery(() => options('chart'))
  return <p>{chart.data}</p>
}

function Page() {
  const archive = useQuery(() => ({ queryKey: ['archive'], queryFn: slowly('x'.repeat(200_000)) })) // finds: oversized-prefetch
  const prices = useQuery(() => options('prices', { side: import.meta.env.SSR ? 'server' : 'browser' })) // finds: key-mismatch
  return (
    <Show when={archive.data && prices.data}>
      <ClientOnly>
        <Chart />
      </ClientOnly>
    </Show>
  )
}
