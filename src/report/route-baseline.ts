import type { Audit, Finding } from '../audit/finding.ts'
import { entryFor, entryId, maskIds, type BaselineEntry } from './baseline-entry.ts'

export function routeEntries(route: string, findings: readonly Finding[]): BaselineEntry[] {
  return findings.map((finding) => entryFor(maskIds(route), finding))
}

/** Takes a route's known findings out. `known` holds the `entryId` of each baseline entry. */
export function withoutKnown(
  route: string,
  findings: readonly Finding[],
  known: ReadonlySet<string>,
): Pick<Audit, 'findings' | 'baselined'> {
  const ids = known.size > 0 ? routeEntries(route, findings).map(entryId) : []
  const fresh = findings.filter((_, index) => !known.has(ids[index]!))
  return { findings: fresh, baselined: findings.length - fresh.length || undefined }
}
