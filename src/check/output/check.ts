import type { Audit, PersonalQuery } from '../../core/finding.ts'
import { redactText } from '../../core/keys/redact.ts'
import { plural } from '../../core/phrases.ts'
import type { Crawl } from '../crawl.ts'
import { listErrors } from '../failures.ts'
import {
  isVisit,
  reportedVisits,
  getPath,
  type Session,
  type Target,
  type RouteResult,
  type Visitor,
} from '../session.ts'
import { listComparisonNotes, listVisitorNames, personalQueries, withFinalAudiences } from '../visitors/summary.ts'

/** What a check has to say beside its audits. A shard's report carries it to `merge`. */
export interface Circumstances {
  /** Who came, in words, under `--as`. */
  visitors?: string
  navigate: boolean
  /** The ids of the loads whose server render the plugin could not see. */
  halfSeen: string[]
  /** Some page was rendered by a server, or some navigation was judged. */
  sawSomething: boolean
  /** The crawl left links unvisited. */
  cutShort: boolean
  notes: string[]
}

/** The result of a check, or of several shards, before any baseline. */
export interface Check extends Circumstances {
  audits: Audit[]
  personal?: PersonalQuery[]
}

/** It stands for a route that could not be audited, and its notice says why. */
export const isFailure = ({ id, incomplete }: Audit): boolean => id === undefined && incomplete === true

function emptyAudit({ url, from }: Target): Audit {
  const name = redactText(getPath(url))
  return { kind: 'page', name, from: from && redactText(getPath(from)), settled: true, findings: [] }
}

function listAudits(tour: RouteResult, { options, comparer }: Session): Audit[] {
  const errors = new Map(listErrors(tour))
  const visits = reportedVisits(tour)

  function auditsFor(visitor: Visitor): Audit[] {
    const [outcome, error] = [tour.outcomes.get(visitor), errors.get(visitor)]
    const empty = { ...emptyAudit(tour.target), turnedAway: isVisit(outcome) ? outcome.turnedAway : undefined }
    if (error) return [{ ...empty, settled: false, incomplete: true, notices: [redactText(error.message)] }]
    if (!isVisit(outcome) || !visits.includes(outcome)) return []
    if (outcome.turnedAway !== undefined) return [empty]
    return outcome.results.map(({ audit }) => (comparer ? withFinalAudiences(audit, comparer) : audit))
  }

  // The guest's page loads last, and is told of first.
  return [...tour.outcomes.keys()]
    .sort((a, b) => Number(b.isGuest) - Number(a.isGuest))
    .flatMap((visitor) => auditsFor(visitor).map((audit) => ({ ...audit, visitor: options.visitors && visitor.name })))
}

export function createCheck({ tours, unvisited }: Crawl, session: Session): Check {
  const { options, visitors, comparer } = session
  const results = tours.flatMap(reportedVisits).flatMap((visit) => visit.results)
  const views = results.map(({ view }) => view)
  return {
    audits: tours.flatMap((tour) => listAudits(tour, session)),
    personal: options.visitors && personalQueries(results, comparer!),
    visitors: options.visitors && listVisitorNames(visitors),
    navigate: options.navigate,
    halfSeen: views.flatMap(({ load, serverRendered, sawServer }) => (serverRendered && !sawServer ? load : [])),
    sawSomething: views.some(({ serverRendered, from }) => serverRendered || from !== undefined),
    cutShort: unvisited > 0,
    notes: [
      ...(options.visitors ? listComparisonNotes(visitors, comparer!) : []),
      ...(unvisited > 0
        ? [`The crawl stopped at its limit, with ${plural(unvisited, 'link')} unvisited. Raise it with --max-pages.`]
        : []),
    ],
  }
}
