/** Options for the query with this key. A `load` passes its own `fetch`, whose answers SvelteKit puts in the page. */
export function api(queryKey, request = fetch, origin = '') {
  return { queryKey, queryFn: async () => (await request(`${origin}/api/${queryKey.join('-')}`)).json() }
}
