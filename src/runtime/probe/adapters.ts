import type { Library } from '../../core/events.ts'

/** How an adapter's hooks drive their observers, where that differs. */
export interface Adapter {
  /** A hook runs again for each render, and its line is on the stack every time. Other hooks run once. */
  rerenders: boolean
  /** Every hook waits for its data. */
  alwaysSuspends?: boolean
  /** Only a hook that is awaited asks for an optimistic fetch. */
  awaitsByFetching?: boolean
}

export const ADAPTERS: Record<Library['adapter'], Adapter> = {
  react: { rerenders: true },
  preact: { rerenders: true },
  vue: { rerenders: false, awaitsByFetching: true },
  solid: { rerenders: false, alwaysSuspends: true },
  svelte: { rerenders: false },
}

/** The core belongs to whichever adapter uses it, and so is nothing here. */
export function getAdapter(packageName: string): Library['adapter'] | 'unknown' | undefined {
  const name = /^(?:@tanstack\/)?([\w-]+)-query\b/.exec(packageName)?.[1]
  return name === undefined ? undefined : Object.hasOwn(ADAPTERS, name) ? (name as Library['adapter']) : 'unknown'
}
