<script>
  import { createQuery } from '@tanstack/svelte-query'
  import { onMount } from 'svelte'
  import { api } from '../../api'
  import Viewport from './Viewport.svelte'

  const post = createQuery(() => api(['post', 1]))

  let mounted = $state(false)
  onMount(() => void (mounted = true))
  const session = createQuery(() => ({ ...api(['session']), enabled: mounted }))
</script>

<p>{post.data}</p>
<p>{session.data}</p>
{#if mounted}<Viewport />{/if}
