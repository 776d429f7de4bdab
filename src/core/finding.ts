import type { Audience } from './comparison.ts'
import type { QueryKey } from './events.ts'
import type { Cost } from './facts/cost.ts'
import type { Impact } from './impact.ts'
import type { KeyDifference } from './keys/nearness.ts'
import type { Location } from './places/locations.ts'
import type { RuleId } from './registry.ts'
import type { Severity } from './rule.ts'

export type { Audience, Cost, Impact, Location, RuleId, Severity }

/** The source lines around a location. */
export interface Excerpt {
  firstLine: number
  lines: string[]
}

/** A safe edit is known to change nothing but where a request is made, for any visitor or URL. */
export type Safety = 'safe' | 'unsafe'

export interface Finding {
  rule: RuleId
  cause?: string
  severity: Severity
  queryKey: QueryKey
  /** Absent when no app code was on the stack. */
  location?: Location
  /** The package that made the call, when no app code did. */
  package?: string
  /** The app code that called `location`, nearest first. */
  callers?: Location[]
  /** The calls between `location` and the library, which only pass its options on. The library's own is first. */
  helpers?: Location[]
  /** The other side of the mistake. */
  related?: { label: string; location: Location }
  difference?: KeyDifference
  message: string
  fix: string
  /** One change that fixes every finding with this rule and cause. */
  sharedFix?: string
  /** The file that has to change, such as the route's, where that is not the one at `location`. */
  fixIn?: string
  /** The fix as a unified diff, with paths from the root. Absent where it cannot be made by rote. */
  diff?: string
  /** Present with `diff`. */
  safety?: Safety
  /** For an unsafe edit, one sentence on what it could change. */
  risk?: string
  /** Absent when it is not known. */
  audience?: Audience
  /** What a visitor saw of the browser's fetch. Absent when it is not known. */
  impact?: Impact
  cost?: Cost
  /** How many rows of a list have this fault through one hook. `queryKey` is the first one's. */
  count?: number
  /** @internal This and `detail` are `message`, worded for any query. The JSON report leaves them out. */
  summary?: string
  /** @internal */
  detail?: string
  /** @internal The same for `fix`. */
  fixParts?: string[]
  /** @internal The page's numbers for the parts of it that waited. */
  regions?: number[]
}

/** A finding that a `prefetch-guard-ignore` comment kept out of the report. */
export interface Silenced extends Pick<Finding, 'rule' | 'cause' | 'queryKey' | 'location'> {
  reason: string
}

/** A fetch that a hook started, and that is no finding. */
export interface ExemptFetch extends Pick<Finding, 'queryKey' | 'location'> {
  reason: string
}

export interface Audit {
  kind: 'page' | 'test'
  /** The path and query string, or the test's full name. */
  name: string
  /** The pattern of the page's route, where the framework has a route table. */
  route?: string
  file?: string
  /** The route that a navigation left. It is empty for the first load of a page that no server rendered. */
  from?: string
  /** Where a test's navigation led. A page's has that as its name. */
  to?: string
  /** Who the route check loaded it as, under `--as`. */
  visitor?: string
  /** How the route turned that visitor away, in a few words. */
  turnedAway?: string
  /** Tells one load of a page from the next. */
  id?: string
  settled: boolean
  /** Part of the load went unseen, so a lack of findings proves nothing. `notices` says why. */
  incomplete?: boolean
  notices?: string[]
  /** Why a test was not judged: it loaded no page, or gave its loaders one client and its hooks another. */
  notJudged?: 'no-page' | 'two-clients'
  /** How many findings the baseline keeps out of `findings`. */
  baselined?: number
  silenced?: Silenced[]
  exempt?: ExemptFetch[]
  /** A line for each comment that silences nothing, in the files that the findings point at. */
  faultyComments?: string[]
  findings: Finding[]
}

export interface PersonalQuery {
  queryKey: QueryKey
  /** Its prefetch, or else its hook. */
  location?: Location
  /** Two visitors get different answers, only signed-in visitors get one, or its `meta` says so. */
  because: 'differs' | 'signed-in' | 'marked'
}

export interface RouteStatus {
  /** Its pattern. */
  route: string
  status: 'checked' | 'not-checked' | 'unchanged'
  /** Why it was not checked. */
  reason?: string
  /** The URLs at which it was checked. */
  urls: string[]
}

export interface Report {
  version: 1
  audits: Audit[]
  /** The latest navigation to each URL. */
  navigations?: Audit[]
  /** From the route check, under `--as`. */
  personal?: PersonalQuery[]
  /** From the route check, under `--all`. */
  routes?: RouteStatus[]
}

export interface CheckReport extends Report {
  /** Whether the command would exit with 0. */
  passed: boolean
  /** The distinct findings of `audits` and `navigations`, as the summary counts them. */
  errors: number
  warnings: number
  /** Why the check saw less than it was asked to. */
  problems: string[]
}
