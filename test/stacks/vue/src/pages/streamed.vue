<script>
import { dehydrate, useQuery } from '@tanstack/vue-query'
import { options } from '../../shared/options'

export function stream(queryClient) {
  void queryClient.prefetchQuery(options('post'))
  return dehydrate(queryClient, { shouldDehydrateQuery: () => true })
}
</script>

<script setup>
const { data, suspense } = useQuery(options('post'))
await suspense()
</script>

<template>
  <p>{{ data }}</p>
</template>
