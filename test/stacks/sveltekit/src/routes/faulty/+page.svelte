<script>
  import { createQuery } from '@tanstack/svelte-query'
  import { api } from '../../api'

  const post = createQuery(() => api(['post', 1])) // finds: key-mismatch
  const comments = createQuery(() => api(['comments'])) // finds: missing-prefetch
</script>

<p>{post.data}</p>
<p>{comments.data}</p>
