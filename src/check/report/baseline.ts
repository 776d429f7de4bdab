import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { nameIn } from '../../autofix/apply.ts'
import type { Audit } from '../../core/finding.ts'
import { groupBy } from '../../core/group-by.ts'
import { maskIds } from '../../core/keys/mask-ids.ts'
import { plural } from '../../core/phrases.ts'
import { getRuleMeta, isNavigationRule } from '../../core/registry.ts'
import { trimPath } from '../../core/routes.ts'
import { uncheckedRoute } from '../../core/rules/unchecked-route.ts'
import { inert } from '../../core/text.ts'
import type { Scrubber } from '../../core/visitors/secrets.ts'
import { NOTICES } from '../../dev-server/assess-load.ts'
import type { Project } from '../../dev-server/check-protocol.ts'
import { ANY, createMatcher, isRoute, matchesText, type BaselineEntry } from '../../reporters/baseline/entry.ts'
import {
  isUpdatingBaseline,
  listStaleEntries,
  readBaseline,
  updateBaseline,
  type WasSought,
} from '../../reporters/baseline/file.ts'
import { createMask, type Mask } from '../../reporters/baseline/mask.ts'
import { createPageEntry, findKnownEntries, withoutKnown } from '../../reporters/baseline/routes.ts'
import { getFindingId } from '../../reporters/groups.ts'
import { CheckError } from '../check-error.ts'
import { isFailure, type Check } from './check.ts'

export interface Baseline {
  path: string
  /** Where the project's source is on this machine. */
  root: string
  /** What the output calls it. */
  name: string
  /** Absent when the file does not exist yet. */
  entries?: BaselineEntry[]
}

export function readNamedBaseline(name: string, cwd: string, root = cwd): Baseline {
  const path = resolve(cwd, name)
  return { path, root, name, entries: readBaseline(path, root) }
}

/** The file of the plugin's `baseline` option, as the dev server has read it. */
export function readProjectBaseline({ root, baseline }: Project, localRoot: string): Baseline | undefined {
  if (baseline?.damage) throw new Error(baseline.damage)
  if (baseline && isUpdatingBaseline() && (root !== localRoot || !existsSync(root)))
    throw new CheckError("The baseline is on the dev server's machine.", 'Name your copy of it with --baseline.')
  return baseline && { ...baseline, root: localRoot, name: nameIn(root, baseline.path) }
}

/** An entry was sought if every visit to its route was judged whole, and no URL of that route can have been missed. */
function createSoughtTest(check: Check, { maskPath }: Mask, root: string): WasSought {
  const { audits, halfSeen, visitors, cutShort, routes, isPartial } = check
  const isWhole = ({ id, settled, incomplete, notices, findings }: Audit): boolean =>
    settled &&
    !incomplete &&
    !halfSeen.includes(id ?? '') &&
    !notices?.includes(NOTICES.neverPrefetches) &&
    !findings.some(({ rule }) => rule === uncheckedRoute.id)
  const partial = audits.filter((audit) => !isWhole(audit))
  // A page that failed has not shown its links.
  const hasEveryUrl = !cutShort && !audits.some(isFailure)
  const statuses = new Map(routes?.map(({ route, status }) => [route, status]))
  // A route's load says nothing of the entries of its navigations, nor a navigation of the load's.
  const judged = groupBy(
    audits.filter(({ id }) => id !== undefined),
    ({ from }) => from !== undefined,
  )

  return ({ rule, in: scope, file, afterClick }) => {
    const hasNoRoute = routes !== undefined && !isPartial && isRoute(scope) && !statuses.has(scope)
    if (rule === uncheckedRoute.id) return hasNoRoute || (hasEveryUrl && statuses.get(scope) === 'checked')
    if (hasNoRoute && file !== '' && !existsSync(resolve(root, file))) return true
    const isNavigation = afterClick ?? isNavigationRule(rule)
    const covers = ({ name, route }: Audit): boolean =>
      route === scope || [name, trimPath(name)].some((url) => matchesText(scope, url))
    // `/*` matches `/about`, which is another route. Version 1 masked only the ids.
    const isOwn = (audit: Audit): boolean =>
      covers(audit) &&
      [audit.name, trimPath(audit.name)].some((url) => [audit.route, url, maskIds(url), maskPath(url)].includes(scope))
    return (
      (hasEveryUrl ||
        !(scope.includes(ANY) || audits.some(({ name, route }) => route === scope && trimPath(name) !== scope))) &&
      (visitors !== undefined || !getRuleMeta({ rule }).needsVisitors) &&
      (judged.get(isNavigation)?.some((audit) => isOwn(audit) && (!afterClick || audit.from !== '')) ?? false) &&
      !partial.some((audit) => (audit.id === undefined || (audit.from !== undefined) === isNavigation) && covers(audit))
    )
  }
}

/** Takes the known findings out of the audits, and returns the lines that tell of it. */
export function applyBaseline(
  baseline: Baseline,
  check: Check,
  scrubber: Scrubber,
  isShard: boolean,
): { audits: Audit[]; notes: string[] } {
  const { audits } = check
  const name = inert(baseline.name)
  const all = audits.flatMap((audit) =>
    audit.findings.map((finding) => ({ page: { name: audit.name, route: audit.route, from: audit.from }, finding })),
  )
  const found = [...groupBy(all, ({ page, finding }) => `${page.name} ${getFindingId(finding)}`).values()].map(
    ([first]) => first,
  )
  const mask = createMask(baseline.root)
  // Another shard may have another URL of the same route, and a lost session hides a visitor's findings.
  const wasSought =
    isShard || check.problems.length > 0 ? (): boolean => false : createSoughtTest(check, mask, baseline.root)
  const notes: string[] = []
  let known = baseline.entries

  if (isUpdatingBaseline() && isShard)
    notes.push('A shard does not write the baseline. Run merge with --baseline for that.')
  else if (isUpdatingBaseline()) {
    const entries = scrubber.data(found).map(({ page, finding }) => createPageEntry(page, finding, mask))
    known = updateBaseline(baseline.path, baseline.root, entries, wasSought)
    notes.push(`Wrote ${plural(known.length, 'entry', 'entries')} to the baseline ${name}.`)
  }
  if (!known)
    return {
      audits,
      notes: [`The baseline ${name} does not exist yet. Run with PREFETCH_GUARD_UPDATE=1 to record it.`],
    }

  const match = createMatcher(known)
  const met = found
    .map(({ page, finding }) => findKnownEntries(page, finding, match))
    .filter(({ length }) => length > 0)
  return {
    audits: audits.map((audit) => ({ ...audit, ...withoutKnown(audit, audit.findings, match) })),
    notes: [
      ...notes,
      `The baseline ${name} hides ${plural(met.length, 'finding')}.`,
      ...listStaleEntries(known, new Set(met.flat()), wasSought),
    ],
  }
}
