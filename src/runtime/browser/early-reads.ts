import type { ProbeEvent } from '../../core/events.ts'

/**
 * Next.js's App Router renders a route first, and changes the URL as it commits that render. So a hook that rendered
 * before the URL changed is of the route's first render, if it suspended or if its fetch began only afterwards.
 */
export function adoptEarlyReads(events: readonly ProbeEvent[], urlChangedAt: number): void {
  const fetchedLater = new Set(
    events.flatMap((event) =>
      event.type === 'fetch' && event.by === 'hook' && event.at >= urlChangedAt ? event.query : [],
    ),
  )
  for (const event of events) {
    if (event.type === 'read' && (event.suspends || fetchedLater.has(event.query))) event.commits ??= 0
  }
}
