<script setup>
import { useQuery, useQueryClient } from '@tanstack/vue-query'
import { lateOnServer, options } from '~~/shared/options'

const { n } = useRoute().query
if (import.meta.server) await useQueryClient().prefetchQuery(options(`spare-${n}`)) // finds: unused-prefetch
const { data } = useQuery(lateOnServer(`needed-${n}`)) // finds: missing-prefetch/fetched-while-rendering
</script>

<template>
  <p>{{ data }}</p>
</template>
