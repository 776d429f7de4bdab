import type { FetchEvent, QueryKey, Site } from './events.ts'
import type { Ordered, QueryFacts } from './facts/collector.ts'
import type { Cost } from './facts/cost.ts'
import type { Load } from './facts/load.ts'
import type { KeyDifference } from './keys/nearness.ts'
import type { Location } from './places/locations.ts'
import type { Text } from './wording.ts'

export type Severity = 'error' | 'warn'

/** What a rule reports. It becomes a finding once it is located, unless the user has silenced it. */
export interface Violation {
  site: Site | undefined
  /** The caller in `site` to point at, where that is not the nearest. */
  from?: Location
  /** `key` is given where that call is for another query. */
  related?: { label: string; site: Site | undefined; key?: QueryKey }
  cause?: string
  /** What is wrong. With `detail`, it makes the finding's message. */
  summary: Text
  /** What follows from it, or what was measured at this place. */
  detail?: Text
  fix: Text
  sharedFix?: string
  /** Where the fix is made, if not at `site`: at the related call, or in the route's own file. */
  fixAt?: 'related' | 'route'
  difference?: KeyDifference
  cost?: Cost
  count?: number
  /** All of its queries, where it has several. */
  rows?: QueryFacts[]
  /** It made the server's render or hydration throw. */
  failsRender?: boolean
  /** The prefetch is to be removed, so the `page` stage leaves it out. */
  removesPrefetch?: boolean
  /** In the `query` and `list` stages, nothing else is reported for its queries. */
  isFinal?: boolean
}

export type QueryCheck = (query: QueryFacts, load: Load) => Violation | undefined
/** It is given the queries that are not ignored for its rule. */
export type PageCheck = (queries: QueryFacts[], load: Load) => (Violation & { query: QueryFacts })[]

export interface ListViolation extends Violation {
  rows: [QueryFacts, ...QueryFacts[]]
}

/** The stages at which a rule can check, in the order in which they run. */
export interface Checks {
  /** The clients, apart from any query. */
  client?(load: Load): Violation[]
  /** Queries that are one mistake together, as the rows of a list are. */
  list?(queries: QueryFacts[], load: Load): ListViolation[]
  /** Each query. */
  query?: QueryCheck
  /** Each query, for why no prefetch served it. One mistake is one finding, so the first rule that reports is the last. */
  pairing?: QueryCheck
  /** Each query that passed `pairing`. */
  delivery?: QueryCheck
  /** Several queries together. */
  page?: PageCheck
  /** Each fetch that the first render after a navigation needed. Of the other stages, only `list` can run for a navigation. */
  navigation?(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Violation | undefined
}

export type FixKind =
  | 'add-prefetch'
  | 'await-prefetch'
  | 'join-prefetches'
  | 'lift-boundary'
  | 'match-key'
  | 'remove-prefetch'
  | 'set-stale-time'

interface CauseMeta {
  /** Without one, a finding gets advice and no edit. */
  fix?: FixKind
  /** A busy machine or a clock can cause it, so the route check confirms it on a load that runs alone. */
  restsOnTime?: boolean
}

export interface Rule<Id extends string = string> extends CauseMeta {
  id: Id
  /** The default. */
  severity: Severity
  checks: Checks
  /** Within a stage, a higher one runs first. */
  priority?: number
  /** Its `list` check runs for a navigation too. */
  checksNavigations?: boolean
  /** It reports a fetch in the browser, so `allowFetch` covers it. */
  reportsFetch?: boolean
  /** Its fix puts a query's answer into the page, which needs care if that is personal. */
  asksForPrefetch?: boolean
  /** It leaves alone the rows that the `list` stage found, where one request for all is the fix. */
  skipsListRows?: boolean
  /** Only a check with several visitors can show that its finding is gone. */
  needsVisitors?: boolean
  /** Where its finding calls a query personal, no other page overrules that. */
  provesPersonal?: boolean
  /** What is otherwise for some of its causes. */
  causes?: Record<string, CauseMeta>
}

export function defineRule<Id extends string>(rule: Rule<Id>): Rule<Id> {
  return rule
}
