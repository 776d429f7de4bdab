import { QueryClient, useQuery, VueQueryPlugin } from '@tanstack/vue-query'
import { createApp, h, onMounted, ref } from 'vue'
import { createRouter, createWebHistory, RouterLink, RouterView } from 'vue-router'
import { query } from './kit.ts'

const queryClient = new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } })
const show =
  ({ data }) =>
  () =>
    h('p', data.value)

const Tip = { setup: () => show(useQuery(query('mounted'))) }

export const forgotten = {
  setup() {
    useQuery(query('prefetched'))
    return show(useQuery(query('forgotten'))) // finds: fetch-on-navigation/not-prefetched
  },
}

const later = {
  setup() {
    const mounted = ref(false)
    onMounted(() => (mounted.value = true))
    return () => h('div', mounted.value ? h(Tip) : 'Soon')
  },
}

const routes = [
  { path: '/home', component: () => Promise.resolve({ render: () => h('h1', 'Home') }) },
  { path: '/forgotten', component: forgotten, beforeEnter: () => queryClient.prefetchQuery(query('prefetched')) },
  { path: '/later', component: later },
]
const links = () => routes.map(({ path }) => h(RouterLink, { to: path, id: path.slice(1) }, () => `${path} `))

createApp({ render: () => [links(), h(RouterView)] })
  .use(createRouter({ history: createWebHistory('/vue'), routes }))
  .use(VueQueryPlugin, { queryClient })
  .mount('#root')
