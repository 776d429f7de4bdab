<script setup>
import { useQuery } from '@tanstack/vue-query'
import { onMounted, onServerPrefetch, ref } from 'vue'
import { slowly } from '../../shared/options'

const id = ref(1)
const { data, suspense } = useQuery({ queryKey: ['post', id], queryFn: slowly('post') })
onServerPrefetch(suspense)

const mounted = ref(false)
onMounted(() => (mounted.value = true))
useQuery({ queryKey: ['viewport'], queryFn: slowly('wide'), enabled: mounted })
</script>

<template>
  <p>{{ data }}</p>
</template>
