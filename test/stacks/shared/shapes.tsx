// What the apps that `--fix` is tried on have in common.
import { infiniteQueryOptions, queryOptions } from '@tanstack/react-query'

/** Gives text such as `post-1`, after a moment. */
export async function get(...parts: (string | number)[]): Promise<string> {
  if (!import.meta.env.SSR) document.documentElement.dataset.fetched = parts.join('-')
  await new Promise((resolve) => setTimeout(resolve, parts[0] === 'slow' ? 150 : 10))
  return parts.join('-')
}

export const textQuery = (name: string, id: string | number) =>
  queryOptions({ queryKey: [name, id], queryFn: () => get(name, id) })

export const slowQuery = (id: string) => queryOptions({ queryKey: ['slow', id], queryFn: () => get('slow', id) })

export const postQuery = (id: string) =>
  queryOptions({
    queryKey: ['post', id],
    queryFn: async () => ({ title: await get('post', id), authorId: Number(id) * 10 }),
  })

export const feedQuery = (id: string) =>
  infiniteQueryOptions({
    queryKey: ['feed', id],
    queryFn: ({ pageParam }) => get('feed', id, pageParam),
    initialPageParam: 1,
    getNextPageParam: (_page, pages) => pages.length + 1,
  })

export { Show } from './show'
