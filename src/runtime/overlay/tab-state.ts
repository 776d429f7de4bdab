import { readStored, store } from './memory.ts'

/** What one browser tab carries across a reload. */
export interface TabState {
  /** What Apply and Accept wrote, latest last. */
  written?: { text: string; undoId: string }[]
  /** Why the last edit was undone. */
  refusal?: string
  /** What has been typed into each open Ignore here form. */
  drafts?: Record<string, string>
  /** When the panel last wrote a file. */
  actedAt?: number
  /** Where the reload that follows should land. */
  next?: string
  /** How many reloads in a row were each met by another edit at once. */
  streak?: number
}

export function readTabState(): TabState {
  return readStored('sessionStorage')
}

export function saveTabState(change: TabState): void {
  store('sessionStorage', { ...readTabState(), ...change })
}
