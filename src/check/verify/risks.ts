import type { Finding } from '../../core/finding.ts'
import { listFindings, listVisits, type RouteResult } from '../targets.ts'

/** An edit that is unsafe for one visitor or URL is unsafe for all, so each finding that has it is marked so. */
export function shareRisks(results: readonly RouteResult[]): void {
  const findings = results.flatMap(listVisits).flatMap(listFindings)
  const risks = new Map(findings.flatMap(({ diff, safety, risk }) => (safety === 'unsafe' ? [[diff, risk]] : [])))
  for (const finding of findings.filter(({ diff, safety }) => safety === 'safe' && risks.has(diff)))
    Object.assign(finding, { safety: 'unsafe', risk: risks.get(finding.diff) } satisfies Partial<Finding>)
}
