<script setup>
import { useQuery } from '@tanstack/vue-query'
import { options } from '~~/shared/options'

const { name } = defineProps(['name'])
const { data } = useQuery(options(name))
</script>

<template>
  <p>{{ data }}</p>
</template>
