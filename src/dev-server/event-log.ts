import type { ProbeEvent } from '../core/events.ts'
import type { LoadMessage } from '../core/protocol/page.ts'
import { MOST_EVENTS } from '../runtime/probe/recorder.ts'

/** The browser's events of one load or navigation, as they come in. */
export interface EventLog {
  events: ProbeEvent[]
  hasGap: boolean
}

export function append(log: EventLog, { offset, events }: LoadMessage): void {
  log.hasGap ||= offset !== log.events.length || log.events.length > MOST_EVENTS * 2
  if (!log.hasGap) log.events.push(...events)
}
