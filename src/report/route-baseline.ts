import type { Audit, Finding } from '../audit/finding.ts'
import { entryFor, maskIds, type BaselineEntry, type MatchEntry } from './baseline-entry.ts'

export function routeEntries(route: string, findings: readonly Finding[]): BaselineEntry[] {
  return findings.map((finding) => entryFor(maskIds(route), finding))
}

/** Takes out the findings that the baseline, if there is one, knows of on this route. */
export function withoutKnown(
  route: string,
  findings: readonly Finding[],
  match: MatchEntry | undefined,
): Pick<Audit, 'findings' | 'baselined'> {
  const fresh = findings.filter((finding) => !match?.(entryFor(maskIds(route), finding)).length)
  return { findings: fresh, baselined: findings.length - fresh.length || undefined }
}
