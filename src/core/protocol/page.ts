// What a page and the dev server say to each other over their socket.
import type { Problem, ProbeEvent } from '../events.ts'
import type { Position } from './view.ts'

export const TIMING_NAME = 'prefetch-guard'
/** Finds a request's id in its `Server-Timing` header. */
export const REQUEST_ID = /\bprefetch-guard;desc="([^"]+)"/
/** Where a dev server replaces a page's `Cache-Control`, the header that holds the app's own. It is empty for none. */
export const APP_CACHE_CONTROL = 'x-prefetch-guard-app-caching'
export const REPORT_PATH = '/__prefetch-guard/report.json'
/** The `Symbol.for` name under which a page shows its latest `PageView` to the route check. */
export const VIEW_SYMBOL = 'vite-plugin-prefetch-guard:view'
/** The same, for the latest view that has a `from`. */
export const NAVIGATION_SYMBOL = 'vite-plugin-prefetch-guard:navigation'
/** The same, for a function that sends what the page has seen so far. A test calls it before it leaves. */
export const FLUSH_SYMBOL = 'vite-plugin-prefetch-guard:flush'
/** The item of `sessionStorage` by which the route check has a query's answer held back. */
export const HELD_KEY_ITEM = 'vite-plugin-prefetch-guard:held-key'

export const CHANNEL = {
  load: 'prefetch-guard:load',
  view: 'prefetch-guard:view',
  edit: 'prefetch-guard:edit',
  /** No message: the page's end of the channel says so when the socket has closed. */
  closed: 'prefetch-guard:closed',
} as const
export const EVENTS_PER_MESSAGE = 1000
export const MOST_CRASHES = 10

/** The page's end of the socket, as its host provides it. */
export interface PageChannel {
  send(name: string, data: unknown): void
  on<Data>(name: string, listener: (data: Data) => void): void
  /** Tells that a hot update is about to run, where the host can. */
  beforeUpdate?(listener: () => void): void
}

export interface PageConfig {
  overlay: false | { position: Position }
  maxPrefetchBytes: number
  /** The URL that opens `?file=path:line:column` in the editor. */
  editorUrl: string
}

/** `stalled` has work that does not end. `idle` has been `quiet` for long enough to stop expecting more. */
export type Phase = 'busy' | 'stalled' | 'quiet' | 'idle'

export interface LoadStatus {
  phase: Phase
  /** Input, a navigation or a hot update has ended the load. */
  ended: boolean
  /** A framework took over markup that was in the HTML, so some server rendered it. */
  adoptedMarkup: boolean
  /** The browser showed a stored copy of the page, whose data is as old as that copy. */
  restored: boolean
  overflowed: boolean
  /** A pending view stands in for the first route's content. */
  isPending?: boolean
  /** When the browser sent the request, on its own clock. It places the server's times on the timeline. */
  requestStart: number
  problems: Problem[]
  /** The first line of each error that the page did not catch. */
  crashes?: string[]
}

export interface NavigationStatus {
  from: string
  sequence: number
  revisit: boolean
  /** The new route's content has not shown yet. */
  underWay: boolean
}

export interface LoadMessage {
  load: string
  /** The id from the `Server-Timing` header. */
  request?: string
  url: string
  /** Present when these are the events of a navigation. Its `url` changes if it redirects. */
  navigation?: NavigationStatus
  /** How many events were sent before these, so that a gap shows. */
  offset: number
  events: ProbeEvent[]
  /** Absent while more messages of the same batch follow. */
  status?: LoadStatus
}
