/** A query function that takes a moment, as a request does. One that finishes at once needs no prefetch. */
export const slowly = (data) => () => new Promise((resolve) => setTimeout(resolve, 100, data))

/** Options for the query with this key. Its data is text such as `post-1`. */
export function options(...queryKey) {
  return { queryKey, queryFn: slowly(queryKey.join('-')) }
}

/** The server is sure to have sent its page before this query's answer comes. */
export function lateOnServer(...queryKey) {
  const wait = typeof document === 'undefined' ? 5000 : 100
  return { queryKey, queryFn: () => new Promise((resolve) => setTimeout(resolve, wait, queryKey.join('-'))) }
}
