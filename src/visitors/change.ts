import type { QueryKey } from '../audit/events.ts'
import type { Opinion, Print } from './opinion.ts'
import { differences, steadyTraits, traitsOf } from './traits.ts'

type Opinions = ReadonlyMap<string, Opinion>

function printsOf({ runs }: Opinion): Print[] {
  return runs.flatMap((run) => (typeof run === 'object' ? [run.print] : []))
}

function hasChanged(earlier: Opinion[], elsewhere: Opinion[], now: Opinion): boolean {
  const here = earlier.flatMap(printsOf)
  if (here.length < 2 || now.runs.length === 0) return false
  const before = [...here, ...elsewhere.flatMap(printsOf)]
  if (now.runs.every((run) => run === 'failed')) return true
  const [was, is] = steadyTraits([before, printsOf(now)])
  if (printsOf(now).length > 1 && differences(was!, is!).length > 0) return true
  const isNewlySent = now.sent !== undefined && !now.replaced && earlier.every(({ wasSent }) => !wasSent)
  return isNewlySent && differences(was!, traitsOf(now.sent!)).length > 0
}

/**
 * A query for which one visitor gets another answer after an edit, from its function or from the server.
 * `elsewhere` are later loads of other routes without the edit, which show what changes by itself.
 */
export function changedAnswer(
  before: readonly Opinions[],
  after: Opinions,
  elsewhere: readonly Opinions[] = [],
): QueryKey | undefined {
  const about = (loads: readonly Opinions[], { query }: Opinion): Opinion[] =>
    loads.flatMap((load) => load.get(query) ?? [])
  return [...after.values()].find((now) => hasChanged(about(before, now), about(elsewhere, now), now))?.key
}
