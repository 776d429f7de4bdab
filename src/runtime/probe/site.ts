import type { Site } from '../../core/events.ts'

// The probe's own frames, the library's, the hook's line and a few of its callers.
const FRAMES = 24
/** Vue and Solid reach the library through several layers of watchers. */
export const REACTIVE_FRAMES = 32

/** Making an `Error` is cheap. Reading its `stack` is not, so that is left to whoever needs it. */
export function captureSite(frames = FRAMES): Site {
  const limit = Error.stackTraceLimit
  // `Reflect.set` does not throw where `Error` is frozen.
  Reflect.set(Error, 'stackTraceLimit', frames)
  const site = new Error()
  Reflect.set(Error, 'stackTraceLimit', limit)
  return site
}

/** An `Error` does not survive JSON, so its stack goes in its place. */
export function withStack<Item extends object>(item: Item): Item {
  return 'site' in item && item.site ? { ...item, site: { stack: (item.site as Site).stack } } : item
}

/** One call in a list's callback, during one run of that list. The transform makes it. */
export interface Repeat {
  site?: Site
}

let next: { repeat?: Repeat; options?: unknown } = {}

/** Says that the call which is about to take `options` is a round of `repeat`. */
export function markRepeat(repeat: Repeat, options: unknown): void {
  next = { repeat, options }
}

/** The transform knows a call only by its name, so a mark holds only for the very options that it came with. */
export function takeRepeat(options: unknown): Repeat {
  const marked = next
  next = {}
  return (marked.options === options && marked.repeat) || {}
}

/** The frame that called `callee`, which must be running. It is empty where the engine cannot tell. */
export function getCaller(callee: (...args: never[]) => unknown): string {
  const site: Site = {}
  Error.captureStackTrace?.(site, callee)
  return site.stack?.split('\n').find((line) => /:\d+:\d+/.test(line)) ?? ''
}
