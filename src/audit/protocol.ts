// What a page and the dev server say to each other over Vite's socket.
import type { ProbeEvent } from './events.ts'
import type { Location, RuleId, Severity, KeyDifference } from './finding.ts'

export const TIMING_NAME = 'prefetch-guard'
export const REPORT_PATH = '/__prefetch-guard/report.json'
/** The `Symbol.for` names under which instrumented modules find a probe on `globalThis`. A test may host a server. */
export const PROBE_SYMBOL = {
  app: 'vite-plugin-prefetch-guard:probe',
  server: 'vite-plugin-prefetch-guard:server-probe',
}
/** The `Symbol.for` name under which a page shows its latest `PageView` to the route check. */
export const VIEW_SYMBOL = 'vite-plugin-prefetch-guard:view'
export const CHANNEL = {
  load: 'prefetch-guard:load',
  view: 'prefetch-guard:view',
  edit: 'prefetch-guard:edit',
} as const
export const EVENTS_PER_MESSAGE = 1000

export type Position = 'bottom-left' | 'bottom-right' | 'top-left' | 'top-right'

export interface PageConfig {
  overlay: false | { position: Position }
  maxPrefetchBytes: number
  /** The URL of Vite's open-in-editor route. */
  editorUrl: string
}

export interface LoadStatus {
  /** `stalled` has fetches that do not end. `idle` has been `quiet` for long enough to stop expecting more. */
  phase: 'busy' | 'stalled' | 'quiet' | 'idle'
  /** Input, a navigation or a hot update has ended the load. */
  ended: boolean
  /** A framework took over markup that was in the HTML, so some server rendered it. */
  adoptedMarkup: boolean
  /** The browser showed a stored copy of the page, whose data is as old as that copy. */
  restored: boolean
  overflowed: boolean
  /** When the browser sent the request, on its own clock. It places the server's times on the timeline. */
  requestStart: number
  problems: Problem[]
}

export interface Problem {
  kind: 'fault' | 'unsupported'
  detail: string
}

export interface LoadMessage {
  load: string
  /** The id from the `Server-Timing` header. */
  request?: string
  url: string
  /** How many events were sent before these, so that a gap shows. */
  offset: number
  events: ProbeEvent[]
  /** Absent while more messages of the same batch follow. */
  status?: LoadStatus
}

export interface Excerpt {
  firstLine: number
  lines: string[]
}

export interface PlaceView extends Location {
  /** The absolute path, for the editor. */
  path: string
}

export interface GroupView {
  rule: RuleId
  cause?: string
  severity: Severity
  message: string
  fix: string
  count: number
  membersHeading: string
  members: { key: string; place?: PlaceView }[]
  callers: PlaceView[]
  related?: { label: string; place: PlaceView }
  difference?: { prefetchedKey: string; changes: KeyDifference['changes'] }
  excerpt?: Excerpt
  /** Source text to paste into the `ignore` option. Absent where no key is at fault. */
  ignoreEntry?: string
  markdown: string
}

export type Fate = 'used' | 'unused' | 'lost' | 'missing' | 'browser only' | 'server only' | 'ignored'

export interface Span {
  start: number
  end: number
}

export interface TimelineRow {
  key: string
  fate: Fate
  size?: string
  server?: Span
  browser?: Span
}

export interface Timeline {
  duration: number
  render?: Span
  hydration?: Span
  rows: TimelineRow[]
  rowsLeftOut: number
  costs: { requests: number; lastResponseAt: number; sent: string; neverRead: string }
}

export interface PageView {
  load: string
  name: string
  settled: boolean
  /** Part of the load went unseen. `notices` says why. */
  incomplete: boolean
  serverRendered: boolean
  notices: string[]
  errors: number
  warnings: number
  /** How many queries the first render read, and how many of them the server supplied. */
  needed: number
  prefetched: number
  groups: GroupView[]
  groupsLeftOut: number
  timeline: Timeline
}
