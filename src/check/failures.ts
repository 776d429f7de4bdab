import { CheckError } from './check-error.ts'
import { isVisit, type RouteResult, type Visit, type Visitor } from './session.ts'

/** The visits of a route that let nobody in. */
function refusalsOfAll({ outcomes }: RouteResult): Visit[] {
  const refused = [...outcomes.values()].filter(isVisit).filter(({ turnedAway }) => turnedAway !== undefined)
  return refused.length === outcomes.size ? refused : []
}

/** A link may lead through a redirect, which is no fault. */
export function isForwarded(tour: RouteResult): boolean {
  const refused = refusalsOfAll(tour)
  return !tour.target.named && refused.length > 0 && refused.every(({ turnedAway }) => turnedAway!.includes('redirect'))
}

/** Why the target could not be audited, for each visitor for whom it could not. */
export function listErrors(tour: RouteResult): [Visitor, CheckError][] {
  if (tour.target.witness || isForwarded(tour)) return []
  const refused = refusalsOfAll(tour)
  const everyone = new CheckError(
    `It turned every visitor away, with ${[...new Set(refused.map(({ turnedAway }) => turnedAway))].join(' or ')}.`,
    'Check the route, and that the sessions still hold. Or add a visitor who may see it, with --as.',
  )
  return [...tour.outcomes].flatMap(([visitor, outcome]): [Visitor, CheckError][] => {
    const error = refused.length > 0 ? everyone : outcome
    return visitor.isReported && error instanceof CheckError ? [[visitor, error]] : []
  })
}
