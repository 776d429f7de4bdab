import type { Site } from '../audit/events.ts'
import type { Adapter } from './adapters.ts'
import type { Options, Query } from './library.ts'
import type { Recorder } from './recorder.ts'
import { captureSite, FRAMES, REACTIVE_FRAMES } from './site.ts'

const SITES_PER_LIST = 10
/** Covers the time between a render and its commit, in which data may turn stale. */
const COMMIT_MARGIN_MS = 5000

function isSurelyFresh({ state }: Query, { staleTime }: Options): boolean {
  return typeof staleTime === 'number' && Date.now() - state.dataUpdatedAt + COMMIT_MARGIN_MS < staleTime
}

/**
 * The site of a hook that is rendering, taken only where a finding could need it.
 * A sound read is one that has data of the shape that the hook expects.
 */
export function hookSite(
  { rerenders }: Adapter,
  recorder: Recorder,
  query: Query,
  options: Options,
  isSound: boolean,
): Site | undefined {
  if (!rerenders) return captureSite(REACTIVE_FRAMES)
  const { side } = recorder.options
  if (!isSound || side === 'test') return captureSite(FRAMES)
  if (side === 'browser') return isSurelyFresh(query, options) ? undefined : captureSite(FRAMES)

  // On the server a sound read's site is never shown, and only pairs keys that differ by side. A list's rows share one.
  const name = query.queryHash.slice(0, query.queryHash.indexOf(','))
  let list = recorder.listSites.get(name)
  if (!list) recorder.listSites.set(name, (list = { count: 0 }))
  if ((list.count += 1) <= SITES_PER_LIST) list.site = captureSite(FRAMES)
  return list.site
}
