import type { ProbeEvent } from '../../../core/events.ts'

/** The page's `fetch` and XHR requests and its long tasks, in the order in which they ended. */
export interface Timings {
  requests: PerformanceResourceTiming[]
  longTasks: PerformanceEntry[]
  /** None has been left out. */
  isComplete: boolean
}

/** Adds to the `end` events of one batch. */
export type Marker = (events: ProbeEvent[]) => void
