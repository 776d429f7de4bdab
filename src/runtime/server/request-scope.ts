import { AsyncLocalStorage } from 'node:async_hooks'
import type { Problem } from '../../core/events.ts'
import { toProblem } from '../probe/context.ts'
import { PROBE_SYMBOL, shared } from '../probe/global.ts'
import { createProbe, type Probe } from '../probe/probe.ts'
import type { Recorder } from '../probe/recorder.ts'
import { addRequest, type RequestLog, type RequestWatch } from '../probe/sent-requests.ts'
import { onOutgoingRequest } from './outgoing-requests.ts'

export interface RequestScope {
  probe: Probe
  /** Whatever runs in its context is recorded for that request. */
  storage: AsyncLocalStorage<Recorder>
  /** Where a render outlives that context, the request that last had each cache. */
  owners?: WeakMap<object, Recorder>
  problemListeners: Set<(problem: Problem) => void>
}

function createRequestScope(): RequestScope {
  const storage = new AsyncLocalStorage<Recorder>()

  function recorderFor(cache: object): Recorder | undefined {
    const recorder = storage.getStore()
    if (recorder) scope.owners?.set(cache, recorder)
    return recorder ?? scope.owners?.get(cache)
  }

  function onProblem(problem: Problem): void {
    const recorder = storage.getStore()
    if (recorder) recorder.problem ??= problem
    for (const listener of scope.problemListeners) listener(problem)
  }

  const logs = new AsyncLocalStorage<RequestLog>()
  const requests: RequestWatch = { run: (log, start) => logs.run(log, start), close: ({ sent }) => [...sent] }
  onOutgoingRequest((describe) => {
    const [recorder, log] = [storage.getStore(), logs.getStore()]
    recorder?.noteRequest()
    try {
      if (recorder && log) addRequest(log.sent, describe())
    } catch (error) {
      onProblem(toProblem(error))
    }
  })

  const probe = shared(PROBE_SYMBOL.server, () =>
    createProbe({ recorderFor, onCacheCreated: recorderFor, onProblem, requests }),
  )
  const scope: RequestScope = { probe, storage, problemListeners: new Set() }
  return scope
}

/** The library is loaded and patched once in a realm, so its scope outlives a reload and a restart of the dev server. */
export function requestScope(): RequestScope {
  return shared('vite-plugin-prefetch-guard:request-scope', createRequestScope)
}
