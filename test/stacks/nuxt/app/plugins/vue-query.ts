import { dehydrate, hydrate, QueryClient, VueQueryPlugin } from '@tanstack/vue-query'

export default defineNuxtPlugin((nuxt) => {
  const state = useState('vue-query')
  const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
  nuxt.vueApp.use(VueQueryPlugin, { queryClient })
  if (import.meta.server) nuxt.hooks.hook('app:rendered', () => void (state.value = dehydrate(queryClient)))
  else hydrate(queryClient, state.value)
})
