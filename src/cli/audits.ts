import type { Audit } from '../audit/finding.ts'
import { redactText } from '../audit/keys/redact.ts'
import { errorsOf } from './failures.ts'
import {
  isVisit,
  reportedVisits,
  routeOf,
  type Result,
  type Session,
  type Target,
  type Tour,
  type Visitor,
} from './session.ts'
import { withFinalAudiences } from './visitors/summary.ts'

/** What a check has to tell of its routes. */
export interface Audits {
  results: Result[]
  /** For each visitor whom a route turned away, where it let another in. */
  refusals: Audit[]
  /** An unsettled audit for each route that could not be audited, whose notice says why. */
  failures: Audit[]
}

function emptyAudit({ url, from }: Target): Audit {
  const name = redactText(routeOf(url))
  return { kind: 'page', name, from: from && redactText(routeOf(from)), settled: true, findings: [] }
}

export function auditsOf(tours: readonly Tour[], { options, comparer }: Session): Audits {
  const audits: Audits = { results: [], refusals: [], failures: [] }
  const named = ({ name }: Visitor): string | undefined => (options.visitors ? name : undefined)

  for (const tour of tours) {
    const errors = new Map(errorsOf(tour))
    for (const [visitor, { message }] of errors) {
      const outcome = tour.outcomes.get(visitor)
      audits.failures.push({
        ...emptyAudit(tour.target),
        visitor: named(visitor),
        turnedAway: isVisit(outcome) ? outcome.turnedAway : undefined,
        settled: false,
        incomplete: true,
        notices: [redactText(message)],
      })
    }
    // The guest's page loads last, and is told of first.
    const visits = reportedVisits(tour).toSorted((a, b) => Number(b.visitor.isGuest) - Number(a.visitor.isGuest))
    for (const { visitor, turnedAway, results } of visits.filter((visit) => !errors.has(visit.visitor))) {
      if (turnedAway !== undefined)
        audits.refusals.push({ ...emptyAudit(tour.target), visitor: named(visitor), turnedAway })
      for (const result of results) {
        const audit = { ...result.audit, visitor: named(visitor) }
        audits.results.push({ ...result, audit: comparer ? withFinalAudiences(audit, comparer) : audit })
      }
    }
  }
  return audits
}
