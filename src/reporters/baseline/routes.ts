import type { Audit, Finding } from '../../core/finding.ts'
import { listParams, trimPath } from '../../core/routes.ts'
import { createEntry, type BaselineEntry, type MatchEntry } from './entry.ts'
import type { Mask } from './mask.ts'

export type Page = Pick<Audit, 'name' | 'route' | 'from'>

/** An entry is written for the route's pattern, or else for the path. One that names a URL holds too. */
export function findKnownEntries({ name, route }: Page, finding: Finding, match: MatchEntry): BaselineEntry[] {
  return [...new Set([route ?? name, trimPath(name), name])].flatMap((scope) => match(createEntry(scope, finding)))
}

export function createPageEntry({ name, route, from }: Page, finding: Finding, mask: Mask): BaselineEntry {
  const entry = createEntry(route ?? mask.maskPath(trimPath(name)), finding)
  return mask.maskEntry(from ? { ...entry, afterClick: true } : entry, listParams(name, route))
}

/** Takes out the findings that the baseline, if there is one, knows of on this page. */
export function withoutKnown(
  page: Page,
  findings: readonly Finding[],
  match: MatchEntry | undefined,
): Pick<Audit, 'findings' | 'baselined'> {
  const fresh = findings.filter((finding) => !match || findKnownEntries(page, finding, match).length === 0)
  return { findings: fresh, baselined: findings.length - fresh.length || undefined }
}
