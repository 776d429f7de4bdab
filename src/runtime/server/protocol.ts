// What the dev server and the code that follows a render say to each other, in this process or across a worker's border.
import type { ProbeEvent, Problem } from '../../core/events.ts'

/** Carries a request's id into a worker. */
export const REQUEST_HEADER = 'x-prefetch-guard'
export const MOST_REQUESTS = 400
/** The message of the `Error` by which a worker measures where its runner puts a module's lines. */
export const LINE_MARK = 'prefetch-guard:line'

/** What a request has recorded since its last batch. */
export interface Batch {
  events: ProbeEvent[]
  /** Further events are waiting. */
  more: boolean
  /** A copy of the library was being watched where the request ran. */
  watched: boolean
  overflowed: boolean
  problem?: Problem
}

export interface WorkerConfig {
  /** Under Nuxt, whose worker has no hot channel, the name of a `BroadcastChannel`. */
  nuxtChannel?: string
}

export interface Messages {
  'prefetch-guard:listening': null
  'prefetch-guard:problem': Problem
  'prefetch-guard:collect': { question: number; request: string }
  /** There is no batch for a request that the worker has not seen. `line` is where it saw the `LINE_MARK`. */
  'prefetch-guard:batch': { question: number; batch?: Batch; line: number }
}

/** The part of Vite's hot channel that both of its ends have. */
export interface Channel {
  send<Name extends keyof Messages>(name: Name, data: Messages[Name]): void
  on<Name extends keyof Messages>(name: Name, listener: (data: Messages[Name]) => void): void
}
