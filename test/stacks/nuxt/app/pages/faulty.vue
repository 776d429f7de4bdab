<script setup>
import { useQuery, useQueryClient } from '@tanstack/vue-query'
import { lateOnServer, options } from '~~/shared/options'

const queryClient = useQueryClient()
if (import.meta.server) await queryClient.prefetchQuery(options('banner')) // finds: unused-prefetch

const prices = useQuery(options('prices', { side: import.meta.server ? 'server' : 'browser' })) // finds: key-mismatch
await prices.suspense()

const { data: comments } = useQuery(lateOnServer('comments')) // finds: missing-prefetch/fetched-while-rendering
</script>

<template>
  <p>{{ comments }}</p>
</template>
