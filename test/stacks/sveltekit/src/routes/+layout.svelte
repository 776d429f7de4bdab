<script>
  import { QueryClientProvider } from '@tanstack/svelte-query'

  const { data, children } = $props()
</script>

<a href="/linked">Linked</a>
<QueryClientProvider client={data.queryClient}>
  {@render children()}
</QueryClientProvider>
