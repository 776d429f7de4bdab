import type { Site } from '../../core/events.ts'
import type { Adapter } from './adapters.ts'
import type { Options, Query } from './library.ts'
import type { Recorder } from './recorder.ts'
import { captureSite, REACTIVE_FRAMES } from './site.ts'

/** Covers the time between a render and its commit, in which data may turn stale. */
const COMMIT_MARGIN_MS = 5000
/** Numbers, and all but the start of a UUID. */
const IDS = /\d[\da-f-]*/g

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
  if (!isSound || side === 'test') return captureSite()
  if (side === 'browser') return isSurelyFresh(query, options) ? undefined : captureSite()
  // The server's site is then never shown. It only pairs keys that differ by side, for which a list's first row will do.
  const shape = query.queryHash.replace(IDS, '')
  let site = recorder.sitesByShape.get(shape)
  if (!site) recorder.sitesByShape.set(shape, (site = captureSite()))
  return site
}
