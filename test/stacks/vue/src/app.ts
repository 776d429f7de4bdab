import { QueryClient, VueQueryPlugin } from '@tanstack/vue-query'
import { createSSRApp, h, Suspense } from 'vue'

const pages = import.meta.glob('./pages/*.vue')

export async function createApp(pathname) {
  const page = await pages[`./pages${pathname}.vue`]()
  const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  const root = { render: () => h(Suspense, () => h(page.default)) }
  return { queryClient, stream: page.stream, app: createSSRApp(root).use(VueQueryPlugin, { queryClient }) }
}
