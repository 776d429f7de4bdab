// What the overlay shows. The dev server words it, so that the page's code stays small.
import type { Excerpt, Location, RuleId, Severity } from '../finding.ts'
import type { Verdict } from './actions.ts'

export type Position = 'bottom-left' | 'bottom-right' | 'top-left' | 'top-right'

export interface PlaceView extends Location {
  /** The absolute path, for the editor. */
  path: string
}

export type Tone = 'keyword' | 'string' | 'constant' | 'call' | 'comment' | 'differs'

export interface Token {
  text: string
  tone?: Tone
}

export interface CodeLine {
  /** A removed line has none. */
  number?: number
  kind?: 'marked' | 'added' | 'removed'
  tokens: Token[]
}

export interface FileDiff {
  file: string
  hunks: CodeLine[][]
}

export interface GroupView {
  /** What the page sends to apply `diff`, or to accept the findings. */
  id: string
  canAccept: boolean
  /** Where Ignore here would write its comments, in words. Absent where the app's code has no such line. */
  ignoreAt?: string
  rule: RuleId
  cause?: string
  severity: Severity
  message: string
  cost?: string
  impact?: string
  /** The page's numbers for the parts of it that waited. */
  regions: number[]
  fix: string
  /** The file to change, where that is not the finding's own. */
  fixIn?: string
  diff?: FileDiff[]
  /** The same diff as text. */
  patch?: string
  /** What the diff could change, if it is unsafe. */
  risk?: string
  count: number
  membersHeading: string
  members: { key: string; place?: PlaceView }[]
  callers: PlaceView[]
  related?: { label: string; place: PlaceView }
  keys?: [prefetched: Token[], read: Token[]]
  /** For the route check's terminal. The panel shows `frame`. */
  excerpt?: Excerpt
  frame?: CodeLine[]
  /** Source text to paste into the `ignore` option. Absent where no key is at fault. */
  ignoreEntry?: string
  markdown: string
}

export type Fate = 'used' | 'unused' | 'lost' | 'missing' | 'failed' | 'browser only' | 'server only' | 'ignored'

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
  /** How often each side tried, in words, where either tried again. */
  tries?: string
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
  /** 0 for the page's load, and one more for each navigation. Views of an earlier one may still arrive. */
  sequence: number
  /** The route that a navigation left. It is empty for the first load of a page that no server rendered. */
  from?: string
  /** Back or forward led here, so nothing was judged, and what is known of the route still holds. */
  revisit?: boolean
  /** False when a server rendered the page out of the plugin's sight, so that only the browser was judged. */
  sawServer: boolean
  settled: boolean
  /** It has been still for long, with a fetch that has not ended. */
  stalled: boolean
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
  /** The first few fetches that are no finding, and the number of all. */
  exempt: { key: string; place?: PlaceView; reason: string }[]
  exemptCount: number
  /** How many queries have an ignored finding, and how many of the exempt fetches are theirs. */
  ignored: { queries: number; fetches: number }
  /** How many findings the baseline hides. */
  accepted: number
  baselineNote?: string
  verdict?: Verdict
  /** What the overlay wrote that the dev server remembers, and that nobody has taken back. */
  undoIds?: string[]
  /** Each comment that silences nothing, and how many findings the others silenced. */
  commentNotes: string[]
  timeline: Timeline
}
