import type { QueryEvent } from '../../core/events.ts'
import type { Client, Query } from './library.ts'

export const INJECTED_SCRIPT_SYMBOL = 'vite-plugin-prefetch-guard:injected'

/** What the route check puts in a page ahead of the app, to get at the queries behind the events. */
export interface InjectedScript {
  /** It has begun to run query functions, so what happens from now on is not the app's doing. */
  readonly isReplaying: boolean
  noteClient(client: Client): void
  noteEvent(event: QueryEvent, query: Query): void
}

export function getInjectedScript(): InjectedScript | undefined {
  return Reflect.get(globalThis, Symbol.for(INJECTED_SCRIPT_SYMBOL))
}
