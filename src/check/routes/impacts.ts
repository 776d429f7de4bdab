// Under `minImpact` an impact decides the verdict, so it must not depend on the order in which answers came.
import type { Finding } from '../../core/finding.ts'
import { compareFindings } from '../../core/judgement.ts'
import { maskKey } from '../../core/keys/mask-ids.ts'
import { getRuleMeta } from '../../core/registry.ts'
import { getErrorMessage } from '../../core/text.ts'
import type { MatchEntry } from '../../reporters/baseline/entry.ts'
import { withoutKnown } from '../../reporters/baseline/routes.ts'
import { getFaultPlaceId } from '../../reporters/repeats.ts'
import { openPage } from '../browser/visit.ts'
import type { Session } from '../session.ts'
import {
  formatTarget,
  listReportedVisits,
  type RouteResult,
  type Target,
  type Visit,
  type Visitor,
} from '../targets.ts'
import { fetchResult } from './fetch-result.ts'

const isMeasurable = (finding: Finding): boolean =>
  finding.impact !== 'render-failed' && (finding.impact !== undefined || getRuleMeta(finding).reportsFetch === true)

/** The same finding, from a load in which its query's answer came last. */
async function loadHeldBack(
  finding: Finding,
  target: Target,
  visitor: Visitor,
  session: Session,
): Promise<Finding | undefined> {
  const open = await openPage({ ...target, heldKey: JSON.stringify(maskKey(finding.queryKey)) }, visitor, session)
  if (typeof open === 'string') return undefined
  await open.leave()
  const results = await Promise.all(open.views.map((view) => fetchResult(view, undefined, session)))
  return results.flatMap(({ audit }) => audit.findings).find((one) => getFaultPlaceId(one) === getFaultPlaceId(finding))
}

async function measureVisit(
  target: Target,
  { visitor, results }: Visit,
  session: Session,
  match: MatchEntry,
): Promise<void> {
  for (const { audit } of results) {
    const findings = withoutKnown(audit, audit.findings, match).findings.filter(isMeasurable)
    if (findings.length > 0) session.progress.say(`Measuring the impacts on ${formatTarget(target)}…`)
    for (const finding of findings) {
      const measured = await loadHeldBack(finding, target, visitor, session)
      if (measured) Object.assign(finding, { impact: measured.impact, severity: measured.severity })
    }
    audit.findings.sort(compareFindings)
  }
}

/** Gives each finding that the baseline does not know the impact of a load of its own. Returns what went wrong. */
export async function measureImpacts(results: RouteResult[], session: Session, match: MatchEntry): Promise<string[]> {
  const problems: string[] = []
  for (const result of results) {
    try {
      for (const visit of session.signal.aborted ? [] : listReportedVisits(result))
        await measureVisit(result.target, visit, session, match)
    } catch (error) {
      problems.push(`The impacts on ${formatTarget(result.target)} were not measured. ${getErrorMessage(error)}`)
    }
  }
  return problems
}
