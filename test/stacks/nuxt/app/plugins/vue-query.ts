import { dehydrate, hydrate, QueryClient, VueQueryPlugin } from '@tanstack/vue-query'

const createClient = () => new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } }) // finds: shared-query-client
const sharedClient = createClient()

export default defineNuxtPlugin((nuxt) => {
  const state = useState('vue-query')
  const queryClient = 'shared' in useRoute().query ? sharedClient : createClient()
  nuxt.vueApp.use(VueQueryPlugin, { queryClient })
  if (import.meta.server) nuxt.hooks.hook('app:rendered', () => void (state.value = dehydrate(queryClient)))
  else hydrate(queryClient, state.value)
})
