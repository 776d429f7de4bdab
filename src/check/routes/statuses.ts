import type { Audit, RouteStatus } from '../../core/finding.ts'
import { redactText } from '../../core/keys/redact.ts'
import { reportUncheckedRoute, uncheckedRoute, type UncheckedCause } from '../../core/rules/unchecked-route.ts'
import type { Session } from '../session.ts'
import { formatTarget, getPath, type RouteResult } from '../targets.ts'
import { showsContent, type RouteRecord } from './all-routes.ts'
import { listErrors, listRefusals } from './failures.ts'

interface Gap {
  cause: UncheckedCause
  reason: string
}

function findGap(result: RouteResult): Gap {
  const at = `At ${formatTarget(result.target)}`
  const refusals = [...new Set(listRefusals(result).map(({ turnedAway }) => turnedAway))]
  if (refusals.length > 0)
    return { cause: 'turned-away', reason: `${at}, it met every visitor with ${refusals.join(' or ')}.` }
  const reason =
    listErrors(result)[0]?.[1].reason ??
    `It is ${[...result.outcomes.values()].find((each) => typeof each === 'string')}.`
  return { cause: 'no-content', reason: `${at}, ${redactText(reason).replace(/^It/, 'it')}` }
}

function listUrls(record: RouteRecord): string[] {
  const own = record.results.filter(showsContent).map(({ target }) => redactText(getPath(target.url)))
  return own.length === 0 && record.forwardsTo ? listUrls(record.forwardsTo) : own
}

/** A route's status, and the audit that holds its `unchecked-route` finding, if it has one. */
export function assessRoute(
  record: RouteRecord,
  { exclusions, signal, plugin }: Session,
): { status: RouteStatus; audit?: Audit } {
  const { route, results } = record
  const urls = listUrls(record)
  const excluded = urls.length > 0 ? undefined : exclusions.forRoute(route)
  const stopped = signal.aborted && results.length === 0 ? 'The check stopped before it.' : undefined
  if (excluded ?? stopped)
    return { status: { route: route.pattern, status: 'not-checked', reason: excluded ?? stopped, urls } }

  // A link may be dead, but a load that fails has gone unjudged, whatever the route showed elsewhere.
  const failed = results.find((result) => listRefusals(result).length === 0 && listErrors(result).length > 0)
  const blamed = urls.length > 0 ? failed : (failed ?? results[0])
  const noUrl: Gap = { cause: 'no-url', reason: 'No page links to a URL of it.' }
  const gap = blamed ? findGap(blamed) : urls.length > 0 ? undefined : noUrl
  const status: RouteStatus =
    urls.length > 0
      ? { route: route.pattern, status: 'checked', urls }
      : { route: route.pattern, status: 'not-checked', reason: gap!.reason, urls }
  const severity = plugin.project.rules[uncheckedRoute.id] ?? uncheckedRoute.severity
  if (!gap || severity === 'off') return { status }
  const findings = [reportUncheckedRoute(route, gap.cause, gap.reason, severity)]
  return { status, audit: { kind: 'page', name: route.pattern, route: route.pattern, settled: true, findings } }
}
