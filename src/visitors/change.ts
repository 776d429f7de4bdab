import type { QueryKey } from '../audit/events.ts'
import type { Opinion, Print } from './opinion.ts'
import { differences, steadyTraits, traitsOf } from './traits.ts'

type Opinions = ReadonlyMap<string, Opinion>

function printsOf({ runs }: Opinion): Print[] {
  return runs.flatMap((run) => (typeof run === 'object' ? [run.print] : []))
}

function hasChanged(earlier: Opinion[], now: Opinion): boolean {
  const before = earlier.flatMap(printsOf)
  if (before.length < 2 || now.runs.length === 0) return false
  if (now.runs.every((run) => run === 'failed')) return true
  const [was, is] = steadyTraits([before, printsOf(now)])
  if (printsOf(now).length > 1 && differences(was!, is!).length > 0) return true
  const isNewlySent = now.sent !== undefined && !now.replaced && earlier.every(({ wasSent }) => !wasSent)
  return isNewlySent && differences(was!, traitsOf(now.sent!)).length > 0
}

/** A query for which one visitor gets another answer after an edit, from its function or from the server. */
export function changedAnswer(before: readonly Opinions[], after: Opinions): QueryKey | undefined {
  return [...after.values()].find((now) =>
    hasChanged(
      before.flatMap((load) => load.get(now.query) ?? []),
      now,
    ),
  )?.key
}
