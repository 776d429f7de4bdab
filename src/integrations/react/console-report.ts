import type { Site } from '../../core/events.ts'
import type { Finding, Location } from '../../core/finding.ts'
import { formatCounts, formatTitle } from '../../reporters/groups.ts'
import { formatKey } from '../../core/keys/format.ts'
import { parseFrames } from '../../core/places/locations.ts'

const LIBRARY_HOOK = /^use(Base|Suspense)?(Infinite)?Quer(y|ies)\d*$/

/** Without source maps a line means nothing, but the function that called the library's hook still has its name. */
export function locateByName(site: Site | undefined): Location[] {
  const frames = parseFrames(site)
  const hook = frames.findLastIndex(({ name = '' }) => LIBRARY_HOOK.test(name))
  return hook < 0 ? [] : frames.slice(hook + 1, hook + 2)
}

export function printFindings(findings: Finding[], page: string): void {
  console.group('%s', `[prefetch-guard] ${page}: ${formatCounts(findings)}`)
  console.table(
    findings.map((finding) => ({
      rule: formatTitle(finding),
      key: formatKey(finding.queryKey),
      in: finding.location?.name ?? '',
    })),
  )
  // A table cuts long cells short.
  for (const { rule, message, fix } of findings) console.log('%s', `${rule}: ${message}\nFix: ${fix}`)
  console.groupEnd()
}
