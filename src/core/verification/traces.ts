import type { QueryKey } from '../events.ts'
import type { Activity, QueryFacts } from '../facts/collector.ts'
import { findColdFetch, getServerOrigin } from '../facts/history.ts'
import type { Audience, Location } from '../finding.ts'
import { redactKey } from '../keys/redact.ts'
import type { Load } from '../facts/load.ts'

/** What one load did with one query, in brief. */
export interface QueryTrace {
  key: QueryKey
  /** Its prefetch, or else its hook. */
  location?: Location
  audience?: Audience
  isMarked?: boolean
  /** The first render read it. */
  isNeeded: boolean
  /** In a navigation, by a loader. */
  fetchedOnServer: boolean
  fetchesInBrowser: number
  /** A navigation's hook had its data, and at most refreshed it. Whether it does depends on how soon that came. */
  hadData?: boolean
}

const countRequests = ({ fetches }: Activity): number =>
  fetches.filter(({ by, duringLoad }) => duringLoad && by !== 'stream').length

function locateQuery(query: QueryFacts, { locate }: Load): Location | undefined {
  const events = [getServerOrigin(query), findColdFetch(query), ...query.browser.reads, ...query.server.reads]
  return events.map((event) => locate(event?.site)[0]).find(Boolean)
}

export function traceQueries(load: Load): QueryTrace[] {
  return [...load.queries.values()].map((query) => ({
    key: redactKey(query.key),
    // Reading a stack is slow, and only the list of personal queries shows this.
    location: query.audience === 'personal' ? locateQuery(query, load) : undefined,
    audience: query.audience,
    isMarked: query.marked,
    isNeeded: (load.sawServerRender ? query.server : query.browser).reads.some(({ enabled }) => enabled),
    fetchedOnServer: countRequests(query.server) > 0,
    fetchesInBrowser: countRequests(query.browser),
    hadData: load.isNavigation && query.browser.fetches.every(({ cached }) => cached),
  }))
}
