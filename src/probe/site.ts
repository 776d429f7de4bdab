import type { Site } from '../audit/events.ts'

// The probe's own frames, the library's, the hook's line and a few of its callers.
export const FRAMES = 24
/** Enough for a call's own line behind a helper or two, without its callers. Each frame costs time. */
export const FEW_FRAMES = 6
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

/** The frame that called `callee`, which must be running. It is empty where the engine cannot tell. */
export function callerOf(callee: (...args: never[]) => unknown): string {
  const site: Site = {}
  Error.captureStackTrace?.(site, callee)
  return site.stack?.split('\n').find((line) => /:\d+:\d+/.test(line)) ?? ''
}
