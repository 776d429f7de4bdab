import type { Facts, Ordered, QueryFacts } from './facts/collector.ts'
import type { CommentsIn } from './comments.ts'
import type { Comparison } from './comparison.ts'
import type { FetchEvent, Library, Site } from './events.ts'
import type { Finding, Location } from './finding.ts'
import type { Locate } from './places/locations.ts'
import type { Settings } from './settings.ts'
import type { SourceAnswers } from './source-answers.ts'

/** What the rules may know about the load that they judge. */
export interface Load extends Facts {
  library: Library
  isTest: boolean
  settled: boolean
  settings: Settings
  locate: Locate
  source: SourceAnswers
  commentsIn?: CommentsIn
  /** Absent where one visitor alone was seen, and the response's headers were not. */
  comparison?: Comparison
  /** Whether the first render needed what this fetch brought. */
  isNeeded(query: QueryFacts, fetch: Ordered<FetchEvent>): boolean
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

export interface Violation extends Pick<
  Finding,
  'cause' | 'message' | 'fix' | 'sharedFix' | 'difference' | 'cost' | 'count'
> {
  site: Site | undefined
  /** The caller in `site` to point at, where that is not the nearest. */
  from?: Location
  related?: { label: string; site: Site | undefined }
}

export type Rule = (query: QueryFacts, load: Load) => Violation | undefined

/** A rule about several queries at once. It is given those that are not ignored for it. */
export type PageRule = (queries: QueryFacts[], load: Load) => (Violation & { query: QueryFacts })[]
