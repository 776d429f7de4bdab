/** Options for the query with this key. Its data is text such as `post-1`, and takes a moment to come. */
export function options(...queryKey) {
  return { queryKey, queryFn: () => new Promise((resolve) => setTimeout(resolve, 100, queryKey.join('-'))) }
}
