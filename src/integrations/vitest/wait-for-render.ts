import type * as Vitest from 'vitest'
import type { ProbeEvent } from '../../core/events.ts'
import { findReactRoots, showsFallback, VISIBLE_LANES } from '../../runtime/probe/pending-view.ts'
import { now, type TaskRecording } from './task-recording.ts'

// Taken before a test can fake it.
const { setTimeout: realSetTimeout } = globalThis

const STEP_MS = 10
const FIRST_READ_MS = 1000
/** A stream never ends, and a hook's fetch is known from its start. */
const FETCH_MS = 2000

function isReactBusy(): boolean {
  return findReactRoots().some(
    ({ pendingLanes, current }) => (pendingLanes & VISIBLE_LANES) !== 0 || showsFallback(current),
  )
}

const isRead = (event: ProbeEvent): boolean => event.type === 'read' && (event.enabled || event.data !== 'none')

export type RenderResult = 'shown' | 'no-read' | 'suspended'

/** Waits for the hooks that render after the event at `start`. Fake timers move on meanwhile, as in `vi.waitFor`. */
export async function waitForRender(
  { recorder }: TaskRecording,
  start: number,
  deadline: number,
  vi: typeof Vitest.vi,
): Promise<RenderResult> {
  async function waitWhile(isWaiting: () => boolean, until: number): Promise<boolean> {
    // An answer reaches its components a timer later, so only two calm steps in a row count.
    for (let calm = 0; calm < 2; calm = isWaiting() ? 0 : calm + 1) {
      if (calm === 0 && now() > until) return !isWaiting()
      await new Promise((resolve) => realSetTimeout(resolve, STEP_MS))
      if (vi.isFakeTimers()) await vi.advanceTimersByTimeAsync(STEP_MS)
    }
    return true
  }

  // As in Testing Library's `waitFor`, updates outside `act` are expected here.
  const wasActing: unknown = Reflect.get(globalThis, 'IS_REACT_ACT_ENVIRONMENT')
  Reflect.set(globalThis, 'IS_REACT_ACT_ENVIRONMENT', false)
  try {
    const hasRead = (): boolean => recorder.journal.events.slice(start).some(isRead)
    if (!hasRead() && !(await waitWhile(() => !hasRead(), now() + FIRST_READ_MS))) return 'no-read'
    const fetchDeadline = now() + FETCH_MS
    const isBusy = (): boolean => isReactBusy() || (recorder.inFlight > 0 && now() < fetchDeadline)
    return (await waitWhile(isBusy, deadline)) || !isReactBusy() ? 'shown' : 'suspended'
  } finally {
    Reflect.set(globalThis, 'IS_REACT_ACT_ENVIRONMENT', wasActing)
  }
}
