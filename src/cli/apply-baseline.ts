import type { Audit } from '../audit/finding.ts'
import { plural } from '../audit/phrases.ts'
import { entryFor, entryId, maskIds, type BaselineEntry } from '../report/baseline-entry.ts'
import { isUpdatingBaseline, readBaseline, staleEntryLines, updateBaseline } from '../report/baseline.ts'
import { inert } from '../report/text.ts'

/** Takes the known findings out of the audits, and returns the lines that tell of it. */
export function applyBaseline(path: string, audits: Audit[]): { audits: Audit[]; notes: string[] } {
  const entriesOf = ({ name, findings }: Audit): BaselineEntry[] =>
    findings.map((finding) => entryFor(maskIds(name), finding))
  const found = audits.flatMap(entriesOf)
  const routes = new Set(audits.map(({ name }) => maskIds(name)))
  const wasSeen = (scope: string): boolean => routes.has(scope)
  const notes = isUpdatingBaseline()
    ? [`Wrote ${plural(updateBaseline(path, found, wasSeen), 'entry', 'entries')} to the baseline ${inert(path)}.`]
    : []
  const known = readBaseline(path)
  if (!known)
    return {
      audits,
      notes: [`The baseline ${inert(path)} does not exist yet. Run with PREFETCH_GUARD_UPDATE=1 to record it.`],
    }

  const ids = new Set(known.map(entryId))
  const filtered = audits.map((audit) => {
    const entries = entriesOf(audit)
    const findings = audit.findings.filter((_, index) => !ids.has(entryId(entries[index]!)))
    return { ...audit, findings, baselined: entries.length - findings.length || undefined }
  })
  const hidden = found.filter((entry) => ids.has(entryId(entry))).length
  return {
    audits: filtered,
    notes: [
      ...notes,
      `The baseline ${inert(path)} hides ${plural(hidden, 'finding')}.`,
      ...staleEntryLines(known, found, wasSeen),
    ],
  }
}
