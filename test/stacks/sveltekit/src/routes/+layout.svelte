<script>
  import { QueryClientProvider } from '@tanstack/svelte-query'

  const { data, children } = $props()
</script>

<QueryClientProvider client={data.queryClient}>
  {@render children()}
</QueryClientProvider>
