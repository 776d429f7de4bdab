<script>
  import { createQuery } from '@tanstack/svelte-query'
  import { api } from '../../api'

  const news = createQuery(() => api(['news']))
</script>

<p>{news.data}</p>
