import { existsSync } from 'node:fs'
import type { Audit } from '../../audit/finding.ts'
import { groupBy } from '../../audit/group-by.ts'
import { plural } from '../../audit/phrases.ts'
import type { Project } from '../../dev-server/check-protocol.ts'
import { nameIn } from '../../fixes/apply.ts'
import { createMatcher, maskIds, type BaselineEntry, type MatchEntry } from '../../report/baseline-entry.ts'
import { isUpdatingBaseline, readBaseline, staleEntryLines, updateBaseline } from '../../report/baseline.ts'
import { getFindingId } from '../../report/groups.ts'
import { routeEntries, withoutKnown } from '../../report/route-baseline.ts'
import { inert } from '../../report/text.ts'
import type { Scrubber } from '../../visitors/secrets.ts'
import { CheckError } from '../check-error.ts'
import { isFailure, type Check } from './check.ts'
import type { Telling } from './conclude.ts'
import { getRuleMeta } from '../../audit/registry.ts'

export interface Baseline {
  path: string
  /** What the output calls it. */
  name: string
  /** Absent when the file does not exist yet. */
  entries?: BaselineEntry[]
}

export function namedBaseline(path: string): Baseline {
  return { path, name: path, entries: readBaseline(path) }
}

/** The file of the plugin's `baseline` option, as the dev server has read it. */
export function projectBaseline({ root, baseline, isLocal }: Project): Baseline | undefined {
  if (baseline?.damage) throw new Error(baseline.damage)
  if (baseline && isUpdatingBaseline() && !(isLocal && existsSync(root)))
    throw new CheckError("The baseline is on the dev server's machine.", 'Name your copy of it with --baseline.')
  return baseline && { ...baseline, name: nameIn(root, baseline.path) }
}

/** An entry is written without the visitors' cookies, and one from before that matches as it is. */
export function baselineMatcher(entries: readonly BaselineEntry[], scrubber: Scrubber): MatchEntry {
  const match = createMatcher(entries)
  return (found) => (match(found).length > 0 ? match(found) : match(scrubber.data(found)))
}

/** Whether this run could have met an entry's finding. */
function soughtBy({ audits, halfSeen, visitors }: Check): (entry: BaselineEntry) => boolean {
  // A route's load says nothing of the entries of its navigations, nor a navigation of the load's.
  const kindOf = ({ name, from }: Audit): string => `${from !== undefined} ${maskIds(name)}`
  const seen = new Set(audits.filter(({ id }) => id !== undefined && !halfSeen.includes(id)).map(kindOf))
  // One baseline serves all visitors, so each of them must have been seen.
  for (const failure of audits.filter(isFailure)) if (failure.visitor !== undefined) seen.delete(kindOf(failure))
  return ({ rule, in: route }) =>
    seen.has(`${getRuleMeta({ rule }).checks?.navigation !== undefined} ${route}`) &&
    (visitors !== undefined || !getRuleMeta({ rule }).needsVisitors)
}

/** Takes the known findings out of the audits, and returns the lines that tell of it. */
export function applyBaseline(
  baseline: Baseline,
  check: Check,
  { scrubber, options }: Pick<Telling, 'scrubber' | 'options'>,
): { audits: Audit[]; notes: string[] } {
  const { audits } = check
  const name = inert(baseline.name)
  const sightings = audits.flatMap((audit) => audit.findings.map((finding) => ({ route: audit.name, finding })))
  const found = [...groupBy(sightings, ({ route, finding }) => `${route} ${getFindingId(finding)}`).values()].flatMap(
    ([{ route, finding }]) => routeEntries(route, [finding]),
  )
  const scrubbed = scrubber.data(found)
  // Another shard may have another URL of the same route.
  const wasSought = options.shard ? (): boolean => false : soughtBy(check)
  const notes: string[] = []
  let known = baseline.entries

  if (isUpdatingBaseline() && options.shard)
    notes.push('A shard does not write the baseline. Run merge with --baseline for that.')
  else if (isUpdatingBaseline()) {
    const kept = readBaseline(baseline.path)?.filter((entry) => !wasSought(entry)) ?? []
    const count = updateBaseline(baseline.path, [...kept, ...scrubbed], () => true)
    notes.push(`Wrote ${plural(count, 'entry', 'entries')} to the baseline ${name}.`)
    known = readBaseline(baseline.path)
  }
  if (!known)
    return {
      audits,
      notes: [`The baseline ${name} does not exist yet. Run with PREFETCH_GUARD_UPDATE=1 to record it.`],
    }

  const match = baselineMatcher(known, scrubber)
  const hidden = found.filter((entry) => match(entry).length > 0).length
  return {
    audits: audits.map((audit) => ({ ...audit, ...withoutKnown(audit.name, audit.findings, match) })),
    notes: [
      ...notes,
      `The baseline ${name} hides ${plural(hidden, 'finding')}.`,
      ...staleEntryLines(known.filter(wasSought), [...found, ...scrubbed], () => true),
    ],
  }
}
