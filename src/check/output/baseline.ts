import { existsSync } from 'node:fs'
import type { Audit } from '../../core/finding.ts'
import { groupBy } from '../../core/group-by.ts'
import { maskIds } from '../../core/keys/mask-ids.ts'
import { plural } from '../../core/phrases.ts'
import { NOTICES } from '../../dev-server/assess-load.ts'
import type { Project } from '../../dev-server/check-protocol.ts'
import { nameIn } from '../../autofix/apply.ts'
import { createEntry, createMatcher, matchesText, ANY, type BaselineEntry } from '../../reporters/baseline/entry.ts'
import { createMask, type Mask } from '../../reporters/baseline/mask.ts'
import {
  isUpdatingBaseline,
  listStaleEntries,
  readBaseline,
  updateBaseline,
  type WasSought,
} from '../../reporters/baseline/file.ts'
import { getFindingId } from '../../reporters/groups.ts'
import { withoutKnown } from '../../reporters/baseline/routes.ts'
import { inert } from '../../core/text.ts'
import { CheckError } from '../check-error.ts'
import { isFailure, type Check } from './check.ts'
import type { Telling } from './conclude.ts'
import { getRuleMeta } from '../../core/registry.ts'

export interface Baseline {
  path: string
  /** Where the project's source is on this machine. */
  root: string
  /** What the output calls it. */
  name: string
  /** Absent when the file does not exist yet. */
  entries?: BaselineEntry[]
}

export function namedBaseline(path: string, root = process.cwd()): Baseline {
  return { path, root, name: path, entries: readBaseline(path, root) }
}

/** A dev server in a container has paths of its own. */
export const findLocalRoot = ({ root, isLocal }: Project): string =>
  isLocal && existsSync(root) ? root : process.cwd()

/** The file of the plugin's `baseline` option, as the dev server has read it. */
export function projectBaseline(project: Project): Baseline | undefined {
  const { root, baseline, isLocal } = project
  if (baseline?.damage) throw new Error(baseline.damage)
  if (baseline && isUpdatingBaseline() && !(isLocal && existsSync(root)))
    throw new CheckError("The baseline is on the dev server's machine.", 'Name your copy of it with --baseline.')
  return baseline && { ...baseline, root: findLocalRoot(project), name: nameIn(root, baseline.path) }
}

/** An entry was sought if every visit to its route was judged whole, and no URL of that route can have been missed. */
function createSoughtTest({ audits, halfSeen, visitors, cutShort }: Check, { maskRoute }: Mask): WasSought {
  const isWhole = ({ id, settled, incomplete, notices }: Audit): boolean =>
    settled && !incomplete && !halfSeen.includes(id ?? '') && !notices?.includes(NOTICES.neverPrefetches)
  const partial = audits.filter((audit) => !isWhole(audit))
  // A page that failed has not shown its links.
  const hasEveryUrl = !cutShort && !audits.some(isFailure)
  // A route's load says nothing of the entries of its navigations, nor a navigation of the load's.
  const judged = groupBy(
    audits.filter(({ id }) => id !== undefined),
    ({ from }) => from !== undefined,
  )
  return ({ rule, in: route }) => {
    const isNavigation = getRuleMeta({ rule }).checks?.navigation !== undefined
    // `/*` matches `/about`, which is another route. Version 1 masked only the ids.
    const isOfRoute = ({ name }: Audit): boolean =>
      name === route || (matchesText(route, name) && (maskIds(name) === route || maskRoute(name) === route))
    return (
      (hasEveryUrl || !route.includes(ANY)) &&
      (visitors !== undefined || !getRuleMeta({ rule }).needsVisitors) &&
      (judged.get(isNavigation)?.some(isOfRoute) ?? false) &&
      !partial.some(({ name, from }) => (from !== undefined) === isNavigation && matchesText(route, name))
    )
  }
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
  const found = [...groupBy(sightings, ({ route, finding }) => `${route} ${getFindingId(finding)}`).values()].map(
    ([{ route, finding }]) => createEntry(route, finding),
  )
  const mask = createMask(baseline.root)
  // Another shard may have another URL of the same route.
  const wasSought = options.shard ? (): boolean => false : createSoughtTest(check, mask)
  const notes: string[] = []
  let known = baseline.entries

  if (isUpdatingBaseline() && options.shard)
    notes.push('A shard does not write the baseline. Run merge with --baseline for that.')
  else if (isUpdatingBaseline()) {
    known = updateBaseline(baseline.path, baseline.root, scrubber.data(found).map(mask.maskEntry), wasSought)
    notes.push(`Wrote ${plural(known.length, 'entry', 'entries')} to the baseline ${name}.`)
  }
  if (!known)
    return {
      audits,
      notes: [`The baseline ${name} does not exist yet. Run with PREFETCH_GUARD_UPDATE=1 to record it.`],
    }

  const match = createMatcher(known)
  const hidden = found.filter((entry) => match(entry).length > 0).length
  return {
    audits: audits.map((audit) => ({ ...audit, ...withoutKnown(audit.name, audit.findings, match) })),
    notes: [
      ...notes,
      `The baseline ${name} hides ${plural(hidden, 'finding')}.`,
      ...listStaleEntries(known, found, wasSought),
    ],
  }
}
