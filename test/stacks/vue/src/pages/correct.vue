<script setup>
import { useQuery } from '@tanstack/vue-query'
import { onMounted, onServerPrefetch, ref } from 'vue'

const id = ref(1)
const { data, suspense } = useQuery({ queryKey: ['post', id], queryFn: async () => `post-${id.value}` })
onServerPrefetch(suspense)

const mounted = ref(false)
onMounted(() => (mounted.value = true))
useQuery({ queryKey: ['viewport'], queryFn: async () => 'wide', enabled: mounted })
</script>

<template>
  <p>{{ data }}</p>
</template>
