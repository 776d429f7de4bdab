<template>
  <p>{{ author }}</p>
</template>

<script setup>
import { useQuery, useQueryClient } from '@tanstack/vue-query'
import { computed, onServerPrefetch, ref } from 'vue'
import { lateOnServer, slowly } from '../../shared/options'

const queryClient = useQueryClient()
const side = ref(import.meta.env.SSR ? 'server' : 'browser')

onServerPrefetch(() => queryClient.prefetchQuery({ queryKey: ['banner'], queryFn: slowly('sale') })) // finds: unused-prefetch
const prices = useQuery({ queryKey: ['prices', side], queryFn: slowly('low') }) // finds: key-mismatch
onServerPrefetch(prices.suspense)

// prefetch-guard-ignore missing-prefetch: a third party
useQuery({
  queryKey: ['weather'],
  queryFn: () => lateOnServer('weather').queryFn().then(slowly('sun')).then(slowly('sun')),
})

const { data: author } = useQuery(lateOnServer('author')) // finds: missing-prefetch/fetched-while-rendering
useQuery({ queryKey: ['books', author], queryFn: slowly([]), enabled: computed(() => !!author.value) }) // finds: waterfall
</script>
