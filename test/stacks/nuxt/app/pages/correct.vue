<script setup>
import { useQuery } from '@tanstack/vue-query'
import { options } from '~~/shared/options'

const mounted = ref(false)
onMounted(() => (mounted.value = true))

const { data, suspense } = useQuery(options('post', 1))
await suspense()
</script>

<template>
  <p>{{ data }}</p>
  <ClientOnly><QueryText name="account" /></ClientOnly>
  <QueryText v-if="mounted" name="viewport" />
</template>
