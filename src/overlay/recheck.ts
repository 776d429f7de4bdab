import { leaveTrail, trail } from './memory.ts'

/** An edit that comes this soon after a load may be the load's own doing, as when an app generates a file. */
const ECHO_MS = 1500
const LONGEST_STREAK = 3

/** Why the page was not reloaded. */
export type Hold = 'typed' | 'failing' | 'looping'

export interface Recheck {
  /** Reloads the page, unless that would lose something. */
  attempt(cause: 'edit' | 'action'): Promise<Hold | undefined>
  noteSettled(): void
}

function goTo(href: string | undefined): void {
  leaveTrail({ next: undefined })
  if (href && href !== location.href) location.assign(href)
  else location.reload()
}

/** An error page has no overlay, and may have no socket to tell it of the next edit. */
async function answers(href: string): Promise<boolean> {
  const response = await fetch(href, { headers: { accept: 'text/html' }, redirect: 'manual' }).catch(() => undefined)
  await response?.text().catch(() => {})
  return response !== undefined && response.status < 500
}

/** Only a page load can show what an edit did, so checking again means reloading. */
export function createRecheck(): Recheck {
  const typedIn = new Set<Node>()
  let settledAt = Infinity
  let attempt: Promise<Hold | undefined> | undefined

  const hasTyped = (): boolean => [...typedIn].some((field) => field.isConnected)

  function onInput(event: Event): void {
    for (const field of typedIn) if (!field.isConnected) typedIn.delete(field)
    typedIn.add(event.composedPath()[0] as Node)
  }

  async function reload(cause: 'edit' | 'action'): Promise<Hold | undefined> {
    const { streak = 0, next } = trail()
    const isEcho = cause === 'edit' && performance.now() - settledAt < ECHO_MS
    if (isEcho && streak >= LONGEST_STREAK) return 'looping'
    if (hasTyped()) return 'typed'
    if (!(await answers(next ?? location.href))) return 'failing'
    if (hasTyped()) return 'typed'
    leaveTrail({ streak: isEcho ? streak + 1 : 0 })
    goTo(next)
    return undefined
  }

  addEventListener('input', onInput, { capture: true, passive: true })
  // Vite's own reload may have come before the one that was to land on another route.
  const { next } = trail()
  if (next) leaveTrail({ next: undefined })
  if (next && next !== location.href) location.assign(next)

  return {
    attempt: (cause) => (attempt ??= reload(cause).finally(() => (attempt = undefined))),
    noteSettled: () => (settledAt = Math.min(settledAt, performance.now())),
  }
}
