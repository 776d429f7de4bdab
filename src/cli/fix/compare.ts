// Compares two visits of one route. An edit moves lines, and a key may hold the time, so neither names a finding here.
import type { Finding } from '../../audit/finding.ts'
import { formatKey } from '../../audit/keys/format.ts'
import { redactText } from '../../audit/keys/redact.ts'
import { entryFor, maskIds } from '../../report/baseline-entry.ts'
import { findingsOf, labelOf, type Visit } from '../session.ts'

const exactKey = ({ queryKey }: Finding): string => JSON.stringify(queryKey)
const keyPattern = (finding: Finding): string => JSON.stringify(entryFor('', finding).queryKey)

export function describe({ rule, queryKey }: Finding): string {
  return queryKey.length > 0 ? `${rule} ${formatKey(queryKey)}` : rule
}

/** The findings of `these` that have no counterpart in `those`. Equal keys pair first, and then keys of one pattern. */
function unpaired(these: Finding[], those: Finding[]): Finding[] {
  const [left, right] = [new Set(these), new Set(those)]
  for (const keyOf of [exactKey, keyPattern]) {
    const nameOf = (finding: Finding): string => `${finding.rule} ${finding.cause} ${keyOf(finding)}`
    const waiting = new Map<string, Finding[]>()
    for (const other of right) waiting.set(nameOf(other), [...(waiting.get(nameOf(other)) ?? []), other])
    for (const finding of left) {
      const other = waiting.get(nameOf(finding))?.shift()
      if (!other) continue
      left.delete(finding)
      right.delete(other)
    }
  }
  return [...left]
}

export function goneBetween(before: Visit, after: Visit): Finding[] {
  return unpaired(findingsOf(before), findingsOf(after))
}

/** A router catches a loader's error and shows another page, which has none of the findings, and none of the data. */
function vanishedFrom({ results }: Visit, gone: Finding[]): Finding | undefined {
  const needed = gone.filter(({ rule, queryKey }) => rule !== 'unused-prefetch' && queryKey.length > 0)
  const timelines = results.map(({ view }) => view.timeline)
  const loaded = new Set(timelines.flatMap(({ rows }) => rows.map(({ key }) => maskIds(key))))
  const isSomeLoaded =
    timelines.some(({ rowsLeftOut }) => rowsLeftOut > 0) ||
    needed.some(({ queryKey }) => loaded.has(maskIds(formatKey(queryKey))))
  return isSomeLoaded ? undefined : needed[0]
}

/** Says how the route is worse off, if it is. `mended` are the findings that this run has already seen go. */
export function harmBetween(before: Visit, after: Visit, mended: Finding[]): string | undefined {
  const route = labelOf(before.target)
  const crashes = new Set(before.crashes.map(maskIds))
  const crash = after.crashes.find((text) => !crashes.has(maskIds(text)))
  if (crash) return `${route} then threw: ${redactText(crash)}`
  if (before.results[0]!.view.serverRendered && !after.results[0]!.view.serverRendered)
    return `${route} was then no longer rendered by the server.`

  const gone = goneBetween(before, after)
  const vanished = vanishedFrom(after, gone)
  if (vanished) return `${route} then did not load ${formatKey(vanished.queryKey)} at all.`
  for (const finding of unpaired(findingsOf(after), findingsOf(before))) {
    const earlier = gone.find((other) => keyPattern(other) === keyPattern(finding))
    // Once its source is prefetched, the next fetch of a waterfall is the first. That is the same fault, uncovered.
    if (earlier?.rule === 'waterfall') continue
    const isBack = unpaired([finding], mended).length === 0
    // A component that an edit has broken no longer reads its query, and so no longer fetches it.
    const isUnread = earlier && finding.rule === 'unused-prefetch'
    if (finding.severity === 'error' || isBack || isUnread) return `${route} then had ${describe(finding)}.`
  }
  return undefined
}
