import { QueryClient, VueQueryPlugin } from '@tanstack/vue-query'
import { createSSRApp } from 'vue'

const pages = import.meta.glob('./pages/*.vue')

export async function createApp(pathname) {
  const page = await pages[`./pages${pathname}.vue`]()
  const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  return { queryClient, app: createSSRApp(page.default).use(VueQueryPlugin, { queryClient }) }
}
