import { AsyncLocalStorage } from 'node:async_hooks'
import { PROBE_SYMBOL, shared } from '../probe/global.ts'
import type { Problem } from '../audit/events.ts'
import { createProbe, type Probe } from '../probe/probe.ts'
import type { Recorder } from '../probe/recorder.ts'

export interface RequestScope {
  probe: Probe
  problemListeners: Set<(problem: Problem) => void>
  /** Gives everything that `handle` starts to `recorder`. Each call needs one call of `leave`. */
  enter(recorder: Recorder, handle: () => void): void
  leave(): void
}

function createRequestScope(): RequestScope {
  const storage = new AsyncLocalStorage<Recorder>()
  const problemListeners: RequestScope['problemListeners'] = new Set()
  let open = 0
  const probe = shared(PROBE_SYMBOL.server, () =>
    createProbe({
      recorderFor: () => storage.getStore(),
      onProblem(problem) {
        const recorder = storage.getStore()
        if (recorder) recorder.problem ??= problem
        for (const listener of problemListeners) listener(problem)
      },
    }),
  )
  return {
    probe,
    problemListeners,
    enter(recorder, handle) {
      open += 1
      storage.run(recorder, handle)
    },
    leave() {
      // While it is on, Node 20 and 22 track every promise in the process, Vite's own included.
      if ((open -= 1) === 0) storage.disable()
    },
  }
}

/** The library is loaded and patched once in a process, so its scope outlives a restart of the dev server. */
export function requestScope(): RequestScope {
  return shared('vite-plugin-prefetch-guard:request-scope', createRequestScope)
}
