import type { QueryEvent } from '../audit/events.ts'
import type { Client, Query } from './library.ts'

export const WITNESS_SYMBOL = 'vite-plugin-prefetch-guard:witness'

/** What the route check puts in a page ahead of the app, to get at the queries behind the events. */
export interface Witness {
  /** It has begun to run query functions, so what happens from now on is not the app's doing. */
  readonly isAsking: boolean
  noteClient(client: Client): void
  noteEvent(event: QueryEvent, query: Query): void
}

export function currentWitness(): Witness | undefined {
  return Reflect.get(globalThis, Symbol.for(WITNESS_SYMBOL))
}
