/** Enough for a query function's own awaits and the library's. */
const MICROTASKS = 200

let run = 0
let left = 0

function countDown(): void {
  if ((left -= 1) > 0) void Promise.resolve().then(countDown)
}

/**
 * Returns a test of whether the current task is surely still running. A timer could not tell, since a response may
 * be handled ahead of it, but no other task can start while a chain of microtasks is unfinished.
 */
export function markTask(): () => boolean {
  if (left === 0) {
    run += 1
    void Promise.resolve().then(countDown)
  }
  left = MICROTASKS
  const marked = run
  return () => left > 0 && run === marked
}
