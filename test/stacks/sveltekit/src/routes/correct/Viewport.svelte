<script>
  import { createQuery } from '@tanstack/svelte-query'
  import { api } from '../../api'

  const viewport = createQuery(() => api(['viewport']))
</script>

<p>{viewport.data}</p>
