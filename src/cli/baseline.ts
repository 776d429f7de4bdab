import { existsSync } from 'node:fs'
import type { Audit } from '../audit/finding.ts'
import { plural } from '../audit/phrases.ts'
import type { Project } from '../dev-server/check-protocol.ts'
import { nameIn } from '../fixes/apply.ts'
import { createMatcher, maskIds, type BaselineEntry } from '../report/baseline-entry.ts'
import { isUpdatingBaseline, readBaseline, staleEntryLines, updateBaseline } from '../report/baseline.ts'
import { routeEntries, withoutKnown } from '../report/route-baseline.ts'
import { inert } from '../report/text.ts'
import { CheckError } from './check-error.ts'
import type { Result } from './session.ts'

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

/** Takes the known findings out of the audits, and returns the lines that tell of it. */
export function applyBaseline(baseline: Baseline, results: Result[]): { audits: Audit[]; notes: string[] } {
  const audits = results.map(({ audit }) => audit)
  const name = inert(baseline.name)
  const found = audits.flatMap((audit) => routeEntries(audit.name, audit.findings))
  // A route's load says nothing of the entries of its navigations, nor a navigation of the load's.
  const kindOf = (route: string, isNavigation: boolean): string => `${isNavigation} ${route}`
  const seen = new Set(
    results.flatMap(({ audit, view }) =>
      view.sawServer || view.from !== undefined ? kindOf(maskIds(audit.name), audit.from !== undefined) : [],
    ),
  )
  const wasSought = (entry: BaselineEntry): boolean => seen.has(kindOf(entry.in, entry.rule === 'fetch-on-navigation'))
  const notes: string[] = []
  let known = baseline.entries

  if (isUpdatingBaseline()) {
    const kept = readBaseline(baseline.path)?.filter((entry) => !wasSought(entry)) ?? []
    const count = updateBaseline(baseline.path, [...kept, ...found], () => true)
    notes.push(`Wrote ${plural(count, 'entry', 'entries')} to the baseline ${name}.`)
    known = readBaseline(baseline.path)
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
      ...staleEntryLines(known.filter(wasSought), found, () => true),
    ],
  }
}
