import type { Audit, Finding } from '../../core/finding.ts'
import { createEntry, type MatchEntry } from './entry.ts'

/** Takes out the findings that the baseline, if there is one, knows of on this route. */
export function withoutKnown(
  route: string,
  findings: readonly Finding[],
  match: MatchEntry | undefined,
): Pick<Audit, 'findings' | 'baselined'> {
  const fresh = findings.filter((finding) => !match?.(createEntry(route, finding)).length)
  return { findings: fresh, baselined: findings.length - fresh.length || undefined }
}
