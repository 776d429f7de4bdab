import type { Finding } from '../../core/finding.ts'
import { formatKey } from '../../core/keys/format.ts'
import { redactText } from '../../core/keys/redact.ts'
import { findRegression, type Regression, type Observation } from '../../core/verification/regression.ts'
import { maskIds } from '../../core/keys/mask-ids.ts'
import { formatDuration } from '../../core/phrases.ts'
import { changedAnswer } from '../../core/visitors/change.ts'
import { CheckError } from '../check-error.ts'
import type { Schedule } from '../routes/schedule.ts'
import type { Session } from '../session.ts'
import { listFindings, isVisit, formatTarget, getPath, type RouteResult, type Visit, type Visitor } from '../targets.ts'

/** What `--fix` knows of one route. */
export interface Route {
  result: RouteResult
  /** Results that were made to see what changes by itself. An answer that differs among them is left out. */
  repeats: RouteResult[]
  /** Those of every route, since a query that drifts on one page does so on the next. */
  allRepeats: RouteResult[]
  /** No edit has been kept since that result. */
  fresh: boolean
}

export interface Recheck {
  route: Route
  result: RouteResult
  /** Its text is a whole sentence. */
  regression?: Regression
}

/** Whether its regression may be chance, and the route has not been loaded twice without the edits yet. */
export function needsConfirming({ route, regression }: Pick<Recheck, 'route' | 'regression'>): boolean {
  return regression?.mayBeChance === true && route.repeats.length === 0
}

function observe(visit: Visit): Observation {
  return {
    findings: listFindings(visit),
    // A load that no server rendered is judged last as a navigation, where a loader's fetch is told from a hook's.
    queries: visit.results.at(-1)?.queries ?? [],
    crashes: visit.crashes,
    serverRendered: visit.results[0]?.view.serverRendered ?? false,
  }
}

/** A sign-in page's address may hold a nonce. */
const getAddress = ({ reply: { url } }: Visit): string => url.origin + url.pathname + maskIds(url.search)

/** What differs between two loads without the edit is left out. */
function showsOtherText(loads: Visit[], after: Visit): boolean {
  const [now, ...earlier] = [after, ...loads].map(
    ({ lines = [] }) => new Set(lines.map((line) => maskIds(line.trim()))),
  )
  const all = earlier.flatMap((lines) => [...lines])
  const steady = all.filter((line) => earlier.every((lines) => lines.has(line)))
  return (
    steady.some((line) => !now!.has(line)) ||
    (steady.length === all.length && [...now!].some((line) => !all.includes(line)))
  )
}

/** How much later a page may start, beyond the time of the queries that it now waits for. */
const SLACK_MS = 500

/** A first load after an edit includes compiling it, so this needs a second to confirm it. */
export function findDelay({ route, result }: Recheck, meant: Finding[]): string | undefined {
  for (const [visitor, after] of result.outcomes) {
    const before = route.result.outcomes.get(visitor)
    if (!isVisit(before) || !isVisit(after) || result.target.from) continue
    const own = meant.reduce((total, { cost }) => total + (cost?.milliseconds ?? 0), 0)
    const delay = after.reply.firstByteMs - before.reply.firstByteMs
    if (delay > own + SLACK_MS)
      return `${formatTarget(result.target)} then took ${formatDuration(delay)} longer to start.`
  }
  return undefined
}

function findVisitorRegression(
  visitor: Visitor,
  route: Route,
  now: RouteResult,
  meant: Finding[],
): Regression | undefined {
  const [before, after] = [route.result.outcomes.get(visitor), now.outcomes.get(visitor)]
  // What could not be audited before shows nothing now.
  if (!isVisit(before)) return undefined
  if (after instanceof CheckError) {
    // A route may have come to fail by itself, or been asked while its server was taking up an edit.
    const failsAnyway = route.repeats.some(({ outcomes }) => outcomes.get(visitor) instanceof CheckError)
    if (failsAnyway && meant.length === 0) return undefined
    return { text: `then failed. ${redactText(after.reason)}`, mayBeChance: true }
  }
  if (!isVisit(after)) return { text: `could then not be reached: ${after}.` }
  if (getAddress(after) !== getAddress(before)) return { text: `then led to ${redactText(getPath(after.reply.url))}.` }
  if (after.reply.status !== before.reply.status)
    return { text: `then answered with status ${after.reply.status}, and not ${before.reply.status}.` }
  const regression = findRegression(
    observe(before),
    observe(after),
    listFindings(before).filter((finding) => meant.includes(finding)),
  )
  if (regression) return regression
  const repeats = route.repeats.map(({ outcomes }) => outcomes.get(visitor)).filter(isVisit)
  if (showsOtherText([before, ...repeats], after)) return { text: 'then showed other text.', mayBeChance: true }
  if (!before.replays) return undefined
  if (!after.replays) return { text: 'could then not replay its queries.', mayBeChance: true }

  const listReplays = (results: readonly RouteResult[]): NonNullable<Visit['replays']>[] =>
    results
      .map(({ outcomes }) => outcomes.get(visitor))
      .filter(isVisit)
      .flatMap(({ replays }) => replays ?? [])
  const key = changedAnswer(listReplays([route.result, ...route.repeats]), after.replays, listReplays(route.allRepeats))
  return key && { text: `then had another answer to ${formatKey(key)}.`, mayBeChance: true }
}

function findRouteRegression(
  route: Route,
  now: RouteResult,
  meant: Finding[],
  { visitors }: Session,
): Regression | undefined {
  for (const visitor of now.outcomes.keys()) {
    const regression = findVisitorRegression(visitor, route, now, meant)
    const who = visitors.length > 1 ? `For ${visitor.name}, ` : ''
    if (regression) return { ...regression, text: `${who}${formatTarget(now.target)} ${regression.text}` }
  }
  return undefined
}

/** Takes everyone to the routes again, with the files as they now are. `meantOn` gives the findings that should have gone. */
export async function recheck(
  routes: readonly Route[],
  schedule: Schedule,
  meantOn: (route: Route) => Finding[] = () => [],
): Promise<Recheck[]> {
  const targets = routes.map(({ result }) => ({ ...result.target, otherwise: undefined }))
  const { session } = schedule
  const checks: Recheck[] = []
  const count = session.progress.begin()
  for await (const result of schedule.load(targets)) {
    const route = routes[checks.length]!
    checks.push({ route, result, regression: findRouteRegression(route, result, meantOn(route), session) })
    count(checks.length, routes.length)
  }
  // An edit must not be kept on fewer routes than it was to be verified on.
  if (checks.length < routes.length) throw new CheckError(String(session.signal.reason), 'The edits were taken back.')
  return checks
}
