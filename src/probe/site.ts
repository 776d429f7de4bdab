import type { Site } from '../audit/events.ts'

// The probe's own frames, the library's, the hook's line and a few of its callers.
const FRAMES = 16
/** Vue and Solid reach the library through several layers of watchers. */
export const REACTIVE_FRAMES = 32

/** Making an `Error` is cheap. Reading its `stack` is not, so that is left to whoever needs it. */
export function captureSite(frames = FRAMES): Site {
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = frames
  const site = new Error()
  Error.stackTraceLimit = limit
  return site
}
