// Only a page load can show what an edit did, so checking again means reloading. Loaded with the panel.
import { saveTabState, readTabState } from './tab-state.ts'

/** An edit that comes this soon after a load may be the load's own doing, as when an app generates a file. */
const ECHO_MS = 1500
const LONGEST_STREAK = 3

/** Why the page was not reloaded. */
export type Hold = 'typed' | 'failing' | 'looping'

export interface Occasion {
  /** The panel wrote the file. */
  isOwn: boolean
  /** How long the page had been settled when the edit came. */
  settledFor: number
  hasTyped(): boolean
}

/** Goes to the route that an action was about, if that is not this one. Returns whether it did. */
export function goToNext(): boolean {
  const { next } = readTabState()
  saveTabState({ next: undefined })
  if (!next || next === location.href) return false
  location.assign(next)
  return true
}

/** An error page has no overlay, and may have no socket to tell it of the next edit. */
async function answers(href: string): Promise<boolean> {
  const response = await fetch(href, { headers: { accept: 'text/html' }, redirect: 'manual' }).catch(() => undefined)
  await response?.text().catch(() => {})
  return response !== undefined && response.status < 500
}

/** Reloads the page, unless that would lose something. */
export async function recheck({ isOwn, settledFor, hasTyped }: Occasion): Promise<Hold | undefined> {
  const { streak = 0, next } = readTabState()
  const isEcho = !isOwn && settledFor < ECHO_MS
  if (isEcho && streak >= LONGEST_STREAK) return 'looping'
  if (!hasTyped() && !(await answers(next ?? location.href))) return 'failing'
  if (hasTyped()) return 'typed'
  saveTabState({ streak: isEcho ? streak + 1 : 0 })
  if (!goToNext()) location.reload()
  return undefined
}
