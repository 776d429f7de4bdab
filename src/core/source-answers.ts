import type { Location } from './places/locations.ts'

/** A call of the library, and then the app code that led to it, nearest first. */
export type CallPath = readonly Location[]

/** Two calls that one function waits for, the second only after the first. */
export interface SequentialAwait {
  /** The same text for all such pairs in one function, and for no other. */
  owner: string
  /** Where, in that function, the later call is made. */
  later: Location
}

/** A `raced` promise is awaited, but only until a timer runs out. */
export type Wait = 'awaited' | 'raced' | 'dropped' | 'unknown'

/** How the app would prefetch a hook's query, going by the nearest prefetch that it has. */
export interface Example {
  /** Where that one is. */
  file: string
  /** Its call, with the hook's query. */
  call: string
  /** The names in `call` that only the hook's component has. */
  locals: string[]
  /** What becomes of its promise. With `never-waits`, a helper drops it. */
  style: 'awaited' | 'dropped' | 'never-waits'
  /** The app's component that sends the state, if the route has none yet. */
  boundary?: string
}

/** What the rules may ask about the user's code. No answer throws: code that cannot be read gets the cautious one. */
export interface SourceAnswers {
  /** How many of the first calls are in helpers, which only pass their caller's options on. */
  countHelpers(call: CallPath): number
  /** Where the stack ends in a helper, as after an `await`, the one call of it that spells the most of a key's `words`. */
  findUnseenCaller(call: CallPath, words: readonly string[], files: readonly string[]): Location | undefined
  /** Whether the call's result is bound, passed on, or returned to code that reads it. */
  getResultUse(call: CallPath): 'used' | 'unused' | 'unknown'
  /** Answers only if the later call surely could have started with the earlier: nothing up to it uses that result. */
  findSequentialAwait(earlier: CallPath, later: CallPath): SequentialAwait | undefined
  /** Whether code that runs only in the browser prefetches what this hook reads. `files` hold the route's loaders. */
  isLeftToBrowser(hook: CallPath, files: readonly string[]): boolean
  /** Whether the hook's file or one of `files` prefetches what it reads, but only when some test holds. */
  isPrefetchedOnCondition(hook: CallPath, files: readonly string[]): boolean
  /** Whether a layout makes this prefetch, and a hook somewhere in the app reads such a query. */
  isForOtherRoutes(call: CallPath, layouts?: readonly string[]): boolean
  /** A hook that may read this prefetch, and that the route's `files` can come to render. `name` starts its key. */
  findReachableReader(call: CallPath, files: readonly string[], name?: string): Location | undefined
  /** A hydration boundary with no children that follows other content, in this prefetch's files or in `files`. */
  findLateBoundary(call: CallPath, files: readonly string[]): Location | undefined
  /** `files` are the route's own, and then its layouts. */
  findExample(hook: CallPath, files: readonly string[]): Example | undefined
  /** Whether this call's query function may write other queries. */
  mayFillCache(call: CallPath): boolean
  /** Whether this hook's result is dropped, or goes to effects and event handlers alone. */
  isUnrendered(hook: CallPath): boolean
  /** Whether this hook's result goes only to effects, and so is not rendered. */
  isOnlyForEffects(hook: CallPath): boolean
  /** Whether this call's query function may answer from memory, as under React's `cache`. */
  mayBeCached(call: CallPath): boolean
  /** Whether the app prefetches anywhere. It is about no call, so the path is empty. */
  hasPrefetches(none: CallPath): boolean
  /** Whether the app's source has this word. One that it lacks may be data. */
  isSpelled(none: CallPath, word: string): boolean
  /** What the code does with this prefetch's promise. */
  getWait(call: CallPath): Wait
  /** Answers only if one component calls both hooks, and the later surely needs nothing from the earlier. */
  findSequentialSuspense(earlier: CallPath, later: CallPath): SequentialAwait | undefined
}

export const NO_SOURCE: SourceAnswers = {
  countHelpers: () => 0,
  findUnseenCaller: () => undefined,
  getResultUse: () => 'unknown',
  findSequentialAwait: () => undefined,
  isLeftToBrowser: () => false,
  isPrefetchedOnCondition: () => false,
  isForOtherRoutes: () => false,
  isOnlyForEffects: () => false,
  mayBeCached: () => true,
  mayFillCache: () => true,
  isUnrendered: () => false,
  findReachableReader: () => undefined,
  findLateBoundary: () => undefined,
  hasPrefetches: () => false,
  isSpelled: () => false,
  findExample: () => undefined,
  getWait: () => 'unknown',
  findSequentialSuspense: () => undefined,
}
