import type { Finding } from '../audit/finding.ts'
import { placeOf } from '../report/groups.ts'
import { faultOf } from '../report/repeats.ts'
import type { TestOutcome } from './contract.ts'

/** A finding is not flakiness. An attempt may pass only because the one before it filled a cache, so their findings add up. */
export function addAttempt(earlier: TestOutcome | undefined, latest: TestOutcome): TestOutcome {
  if (!earlier) return latest
  const idOf = (finding: Finding): string => `${faultOf(finding)} ${placeOf(finding)}`
  const known = new Set(earlier.findings.map(idOf))
  return {
    ...latest,
    findings: [...earlier.findings, ...latest.findings.filter((finding) => !known.has(idOf(finding)))],
    baselined: latest.baselined.length > earlier.baselined.length ? latest.baselined : earlier.baselined,
    queries: Math.max(earlier.queries, latest.queries),
    outOfScope: earlier.outOfScope && latest.outOfScope,
    ignoresMet: [...new Set([...earlier.ignoresMet, ...latest.ignoresMet])],
  }
}
