import type { QueryKey } from '../audit/events.ts'
import type { Activity, QueryFacts } from '../audit/facts/collector.ts'
import { findColdFetch, getServerOrigin } from '../audit/facts/history.ts'
import type { Audience, Location } from '../audit/finding.ts'
import { redactKey } from '../audit/keys/redact.ts'
import type { Load } from '../audit/facts/load.ts'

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
}

const requestsOf = ({ fetches }: Activity): number =>
  fetches.filter(({ by, duringLoad }) => duringLoad && by !== 'stream').length

function locationOf(query: QueryFacts, { locate }: Load): Location | undefined {
  const events = [getServerOrigin(query), findColdFetch(query), ...query.browser.reads, ...query.server.reads]
  return events.map((event) => locate(event?.site)[0]).find(Boolean)
}

export function tracesOf(load: Load): QueryTrace[] {
  return [...load.queries.values()].map((query) => ({
    key: redactKey(query.key),
    // Reading a stack is slow, and only the list of personal queries shows this.
    location: query.audience === 'personal' ? locationOf(query, load) : undefined,
    audience: query.audience,
    isMarked: query.marked,
    isNeeded: (load.sawServerRender ? query.server : query.browser).reads.some(({ enabled }) => enabled),
    fetchedOnServer: requestsOf(query.server) > 0,
    fetchesInBrowser: requestsOf(query.browser),
  }))
}
