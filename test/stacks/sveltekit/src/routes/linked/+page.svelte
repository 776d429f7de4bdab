<script>
  import { createQuery } from '@tanstack/svelte-query'
  import { api } from '../../api'

  const reviews = createQuery(() => api(['reviews'])) // finds: fetch-on-navigation/not-prefetched
</script>

<p>{reviews.data}</p>
