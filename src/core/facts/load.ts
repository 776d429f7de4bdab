import type { Comparison } from '../comparison.ts'
import type { FetchEvent, Library } from '../events.ts'
import type { Locate } from '../places/locations.ts'
import { isTestPath } from '../places/paths.ts'
import type { SourceAnswers } from '../source-answers.ts'
import type { Facts, Ordered, QueryFacts } from './collector.ts'

export interface SizeLimits {
  maxPrefetchBytes: number
  maxPageBytes: number
}

/** What the rules may know about the load that they judge. */
export interface Load extends Facts {
  library: Library
  isTest: boolean
  isNavigation: boolean
  settled: boolean
  settings: SizeLimits
  locate: Locate
  source: SourceAnswers
  /** Absent where one visitor alone was seen, and the response's headers were not. */
  comparison?: Comparison
  /** The files that the framework loads for this route, where it has a route table. */
  routeFiles?: string[]
  /** Whether a hook read this query in the load of another URL. */
  isReadElsewhere?(query: string): boolean
  /** The page threw, because its first render did not match the server's. */
  hydrationFailed?: boolean
  /** Whether the first render needed what this fetch brought. */
  isNeeded(query: QueryFacts, fetch: Ordered<FetchEvent>): boolean
  /** False for an app, or a test, with no server in sight, whose findings must not speak of one. */
  hasServer: boolean
  /** Whether the server's render was seen, so that its reads can be consulted. */
  sawServerRender: boolean
  /** Whether any of the server's data reached the browser. */
  hydrates: boolean
  /** Whether the app has any way to send its cache to the browser. */
  sendsState: boolean
  /** For a query that the browser had to fetch, the one that the same hook read on the server. */
  keyPairs: Map<QueryFacts, QueryFacts>
  /** For a query that the browser had to fetch, the prefetch that was meant for it. */
  intended: Map<QueryFacts, QueryFacts>
  /** The prefetches in `intended`. */
  misdirected: Set<QueryFacts>
  /** The ids of the queries judged so far whose fetch is a finding. */
  reportedFetches: Set<string>
}

const UNSEEN_LIBRARY: Library = {
  adapter: 'react',
  major: 5,
  hasQueryMethod: false,
  hasSerializeData: false,
  exports: [],
}

export function getLibrary({ clients }: Facts): Library {
  return [...clients.browser.values(), ...clients.server.values()][0]?.library ?? UNSEEN_LIBRARY
}

/** A client that test code makes says nothing of the app's own, and is not the one to change. */
export function isTestClient({ client }: FetchEvent, { isTest, clients, locate }: Load): boolean {
  if (!isTest) return false
  const [location] = locate((clients.browser.get(client) ?? clients.server.get(client))?.site)
  return location !== undefined && isTestPath(location.file)
}
