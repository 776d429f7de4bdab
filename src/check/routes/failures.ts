import { CheckError } from '../check-error.ts'
import { isVisit, type RouteResult, type Visit, type Visitor } from '../targets.ts'

/** The visits of a route that let nobody in. */
export function listRefusals({ outcomes }: RouteResult): Visit[] {
  const reported = [...outcomes].filter(([{ isReported }]) => isReported).map(([, outcome]) => outcome)
  const refused = reported.filter(isVisit).filter(({ turnedAway }) => turnedAway !== undefined)
  return refused.length === reported.length ? refused : []
}

const isRedirect = ({ turnedAway }: Visit): boolean => turnedAway!.includes('redirect')

/** A link may lead through a redirect, which is no fault. */
export function isForwarded(result: RouteResult): boolean {
  const refused = listRefusals(result)
  return !result.target.named && refused.length > 0 && refused.every(isRedirect)
}

function describeRefusals(refused: Visit[]): CheckError {
  const [{ reply, turnedAway }, ...others] = refused as [Visit, ...Visit[]]
  if (others.length > 0)
    return new CheckError(
      `It turned every visitor away, with ${[...new Set(refused.map((visit) => visit.turnedAway))].join(' or ')}.`,
      'Check the route, and that the sessions still hold. Or add a visitor who may see it, with --as.',
    )
  if (isRedirect(refused[0]!))
    return new CheckError(
      `${turnedAway!.replace('a redirect', 'It redirected')}.`,
      'Name that route instead, or sign in with --cookie or --storage-state.',
    )
  return new CheckError(
    `It answered with status ${reply.status}.`,
    reply.status === 404 ? 'Check the URL.' : 'Sign in with --cookie or --storage-state.',
  )
}

/** Why the target could not be audited, for each visitor for whom it could not. */
export function listErrors(result: RouteResult): [Visitor, CheckError][] {
  if (result.target.onlyFor || isForwarded(result)) return []
  const refused = listRefusals(result)
  return [...result.outcomes].flatMap(([visitor, outcome]): [Visitor, CheckError][] => {
    const error = refused.length > 0 ? describeRefusals(refused) : outcome
    return visitor.isReported && error instanceof CheckError ? [[visitor, error]] : []
  })
}
