import { allowFetch } from 'vite-plugin-prefetch-guard/test'
import { expect, test } from 'vitest'
import { showPosts } from '../src/posts'

async function expectPosts(prefetch) {
  const container = await showPosts('posts', { prefetch })
  await expect.poll(() => container.textContent).toBe('posts')
}

test('prefetched', () => expectPosts(true))

test('not prefetched', () => expectPosts(false))

test('allowed', () => {
  allowFetch(['posts'])
  return expectPosts(false)
})

test('never prefetched in three tries', { retry: 2 }, () => expectPosts(false))

test('prefetched in the second try', { retry: 1 }, ({ task }) => expectPosts(task.result.retryCount > 0))
