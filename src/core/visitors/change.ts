import type { QueryKey } from '../events.ts'
import type { Replay, Fingerprint } from './replay.ts'
import { differences, steadyTraits, getTraits } from './traits.ts'

type Replays = ReadonlyMap<string, Replay>

function listFingerprints({ runs }: Replay): Fingerprint[] {
  return runs.flatMap((run) => (typeof run === 'object' ? [run.print] : []))
}

function hasChanged(earlier: Replay[], elsewhere: Replay[], now: Replay): boolean {
  const here = earlier.flatMap(listFingerprints)
  if (here.length < 2 || now.runs.length === 0) return false
  const before = [...here, ...elsewhere.flatMap(listFingerprints)]
  if (now.runs.every((run) => run === 'failed')) return true
  const [was, is] = steadyTraits([before, listFingerprints(now)])
  if (listFingerprints(now).length > 1 && differences(was!, is!).length > 0) return true
  const isNewlySent = now.sent !== undefined && !now.replaced && earlier.every(({ wasSent }) => !wasSent)
  return isNewlySent && differences(was!, getTraits(now.sent!)).length > 0
}

/**
 * A query for which one visitor gets another answer after an edit, from its function or from the server.
 * `elsewhere` are later loads of other routes without the edit, which show what changes by itself.
 */
export function changedAnswer(
  before: readonly Replays[],
  after: Replays,
  elsewhere: readonly Replays[] = [],
): QueryKey | undefined {
  const about = (loads: readonly Replays[], { query }: Replay): Replay[] =>
    loads.flatMap((load) => load.get(query) ?? [])
  return [...after.values()].find((now) => hasChanged(about(before, now), about(elsewhere, now), now))?.key
}
