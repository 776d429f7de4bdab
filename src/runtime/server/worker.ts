// Runs inside a worker that renders: it opens each request's scope, and hands the dev server what was recorded.
import type { Problem } from '../../core/events.ts'
import { shared } from '../probe/global.ts'
import { openBroadcast } from './broadcast.ts'
import { wrapEntry, type Enter } from './entries.ts'
import { MOST_REQUESTS, type Channel, type LINE_MARK, type WorkerConfig } from './protocol.ts'
import { getRunningLine } from './raw-stack.ts'
import { Recording } from './recording.ts'
import { requestScope } from './request-scope.ts'

/** Filled in when the dev server loads this module. */
declare const __WORKER_CONFIG__: WorkerConfig

const EVENTS_PER_BATCH = 1000

const { nuxtChannel } = __WORKER_CONFIG__
const scope = requestScope()
const channel = nuxtChannel
  ? shared(nuxtChannel, () => openBroadcast(nuxtChannel))
  : (import.meta.hot as Channel | undefined)
// A reload evaluates this module again, while earlier requests are still to be collected.
const state = shared('vite-plugin-prefetch-guard:worker', () => {
  scope.problemListeners.add((problem: Problem) => state.channel?.send('prefetch-guard:problem', problem))
  return { recordings: new Map<string, Recording>(), channel }
})
const { recordings } = state
state.channel = channel

const enter: Enter = (id, handle) => {
  // An app that passes its request's headers on may bring the id back in.
  if (!id || recordings.has(id)) return handle()
  const recording = new Recording(scope.probe)
  recordings.set(id, recording)
  if (recordings.size > MOST_REQUESTS) recordings.delete(recordings.keys().next().value!)
  return scope.storage.run(recording.recorder, handle)
}

/** Called at the end of the server's entry, with its exports. */
export function followEntry(exports: Record<string, unknown>): void {
  if (channel) wrapEntry(exports, enter, scope, nuxtChannel !== undefined)
}

const line = getRunningLine(new Error('prefetch-guard:line' satisfies typeof LINE_MARK))
channel?.on('prefetch-guard:collect', ({ question, request }) => {
  channel.send('prefetch-guard:batch', { question, batch: recordings.get(request)?.collect(EVENTS_PER_BATCH), line })
})
channel?.send('prefetch-guard:listening', null)
