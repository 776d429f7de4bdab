import type { EventsBySide } from './collector.ts'
import type { ProbeEvent } from '../events.ts'

/**
 * A SvelteKit app dehydrates nothing. Its `load` runs again in the browser, where its `fetch` is answered from the
 * page. So a prefetch that is repeated without a request is how the server's data arrives.
 */
export function withReplays({ server, browser }: EventsBySide): EventsBySide {
  if (!browser.some((event) => event.type === 'client' && event.library.adapter === 'svelte'))
    return { server, browser }
  const prefetched = new Set(server.flatMap((event) => (event.type === 'prefetch' ? event.query : [])))
  // A render that did not wait for the prefetch had no answer to put in the page.
  for (const event of server)
    if (event.type === 'read' && event.fetching && event.data === 'none') prefetched.delete(event.query)
  const isReplay = (event: ProbeEvent): boolean =>
    event.type === 'end' && event.madeNoRequest === true && event.error === undefined && prefetched.has(event.query)
  const replayed = new Set(browser.flatMap((event) => ('query' in event && isReplay(event) ? event.query : [])))
  const arrived = new Set<string>()
  return {
    server,
    browser: browser.flatMap((event): ProbeEvent[] => {
      if (!('query' in event) || !replayed.has(event.query) || arrived.has(event.query)) return [event]
      if (event.type === 'fetch' && event.by === 'app') return []
      if (event.type !== 'end' || !isReplay(event)) return [event]
      const { query, client, at, updatedAt, shape } = event
      arrived.add(query)
      return [{ type: 'arrive', query, client, at, updatedAt, shape, age: 0, streamed: false, replayed: true }]
    }),
  }
}
