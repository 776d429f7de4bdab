import { useQuery } from '@tanstack/react-query'
import { createFileRoute } from '@tanstack/react-router'
import { options } from '../../shared/options'

export const Route = createFileRoute('/numbered')({
  loaderDeps: ({ search }) => search,
  async loader({ context, deps }) {
    await context.queryClient.prefetchQuery(options(`spare-${deps.n}`)) // finds: unused-prefetch
  },
  component: Page,
})

function Page() {
  return <p>{useQuery(options(`needed-${Route.useSearch().n}`)).data}</p> // finds: missing-prefetch
}
