import type { Audit, PersonalQuery, RouteStatus } from '../../core/finding.ts'
import { redactText } from '../../core/keys/redact.ts'
import { listErrors } from '../routes/failures.ts'
import type { Coverage } from '../routes/index.ts'
import { isWithheld } from '../routes/queue.ts'
import type { Session } from '../session.ts'
import { getPath, isVisit, listReportedVisits, type RouteResult, type Visitor } from '../targets.ts'
import { listComparisonNotes, listVisitorNames, personalQueries, withFinalAudiences } from '../visitors/summary.ts'

/** What a check has to say beside its audits. A shard's report carries it to `merge`. */
export interface CheckFacts {
  /** Who came, in words, under `--as`. */
  visitors?: string
  navigate: boolean
  /** The ids of the loads whose server render the plugin could not see. */
  halfSeen: string[]
  /** Some page was rendered by a server, or some navigation was judged. */
  sawSomething: boolean
  /** Some URL that should have been loaded was not. */
  cutShort: boolean
  notes: string[]
  problems: string[]
}

/** The result of a check, or of several shards, before any baseline. */
export interface Check extends CheckFacts {
  audits: Audit[]
  personal?: PersonalQuery[]
  routes?: RouteStatus[]
  /** It was asked for only some of the routes. */
  isPartial: boolean
}

/** It stands for a route that could not be audited, and its notice says why. */
export const isFailure = ({ id, incomplete }: Audit): boolean => id === undefined && incomplete === true

function listAudits(result: RouteResult, { options, comparer, findRoute, table }: Session): Audit[] {
  const { url, from, named } = result.target
  const errors = new Map(listErrors(result))
  const visits = listReportedVisits(result)
  const page = {
    name: redactText(getPath(url)),
    route: findRoute(url.pathname)?.pattern,
    from: from && redactText(getPath(from)),
  }

  function listOwn(visitor: Visitor): Audit[] {
    const [outcome, error] = [result.outcomes.get(visitor), errors.get(visitor)]
    const turnedAway = options.as && isVisit(outcome) ? outcome.turnedAway : undefined
    const empty: Audit = { kind: 'page', ...page, turnedAway, settled: true, findings: [] }
    // Otherwise its route's finding tells of it.
    if (error && (named || from || !options.all || !table))
      return [{ ...empty, settled: false, incomplete: true, notices: [redactText(error.message)] }]
    if (!isVisit(outcome) || !visits.includes(outcome)) return []
    if (outcome.turnedAway !== undefined) return [empty]
    if (outcome.results.length === 0) return [{ ...empty, id: outcome.reply.request }]
    return outcome.results.map(({ audit }) => (comparer ? withFinalAudiences(audit, comparer) : audit))
  }

  // The guest's page loads last, and is told of first.
  return [...result.outcomes.keys()]
    .sort((a, b) => Number(b.isGuest) - Number(a.isGuest))
    .flatMap((visitor) => listOwn(visitor).map((audit) => ({ ...audit, visitor: options.as && visitor.name })))
}

export function createCheck(coverage: Coverage, session: Session, isFiltered: boolean): Check {
  const { options, visitors, comparer } = session
  const { results, routes, unchecked, cutShort, notes, problems } = coverage
  const listJudged = (result: RouteResult) => listReportedVisits(result).flatMap((visit) => visit.results)
  const judged = results.flatMap(listJudged)
  const showsQueries = (result: RouteResult): boolean =>
    listJudged(result).some(
      ({ view }) => view.serverRendered || (view.from !== undefined && (options.navigate || !isWithheld(result))),
    )
  return {
    audits: [...results.flatMap((result) => listAudits(result, session)), ...unchecked],
    personal: options.as && personalQueries(judged, comparer!),
    visitors: options.as && listVisitorNames(visitors),
    routes,
    navigate: options.navigate,
    halfSeen: judged.flatMap(({ view }) => (view.serverRendered && !view.sawServer ? view.load : [])),
    sawSomething: results.some(showsQueries),
    isPartial:
      isFiltered || options.shard !== undefined || (routes?.some(({ status }) => status === 'unchanged') ?? false),
    cutShort,
    notes: [...(options.as ? listComparisonNotes(visitors, comparer!) : []), ...notes],
    problems,
  }
}
