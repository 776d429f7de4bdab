import { allowFetch } from 'vite-plugin-prefetch-guard/test'
import { test } from 'vitest'
import { showPosts } from '../src/posts'

test.concurrent.for(['first', 'forgetful', 'excused', 'last'])('concurrent %s', async (name, { expect }) => {
  await Promise.resolve()
  if (name === 'excused') allowFetch()
  const container = await showPosts(name, { prefetch: name === 'first' || name === 'last' })
  await expect.poll(() => container.textContent).toBe(name)
})
