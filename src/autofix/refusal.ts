import { createDebugger } from '../core/debug.ts'

const debug = createDebugger('fixes')

/** What stands in the way of an edit, as a clause for the user: "`term` is component state". */
export class Refusal extends Error {}

export function refuse(reason: string): never {
  throw new Refusal(reason)
}

/** The result, or the refusal in its place. */
export function attempt<Result>(work: () => Result): Result | Refusal {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    debug.skipped('a step of an edit', error.message)
    return error
  }
}
