<script>
  import { createQuery } from '@tanstack/svelte-query'
  import { api } from '../../api'

  const post = createQuery(() => api(['post', 1])) // finds: key-mismatch
  const comments = createQuery(() => api(['comments'])) // finds: missing-prefetch
  // prefetch-guard-ignore missing-prefetch: a third party
  createQuery(() => api(['weather']))
</script>

<p>{post.data}</p>
<p>{comments.data}</p>
