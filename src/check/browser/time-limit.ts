import { setTimeout as sleep } from 'node:timers/promises'
import { createDebugger } from '../../core/debug.ts'

const debug = createDebugger('check')

/** A page that is stuck in a loop, or in the middle of a navigation, may never answer. */
export function orGiveUp<Result>(request: Promise<Result>, afterMs = 5000): Promise<Result | undefined> {
  return Promise.race([
    request.catch((error: unknown) => void debug.caught('get an answer from the page', error)),
    sleep(afterMs, undefined, { ref: false }),
  ])
}
