import type { Finding } from '../../audit/finding.ts'
import { formatKey } from '../../audit/keys/format.ts'
import { redactText } from '../../audit/keys/redact.ts'
import { harmBetween, type Harm, type Observation } from '../../proof/harm.ts'
import { maskIds } from '../../audit/keys/mask-ids.ts'
import { changedAnswer } from '../../visitors/change.ts'
import { CheckError } from '../check-error.ts'
import { findingsOf, isVisit, labelOf, routeOf, type Session, type Tour, type Visit, type Visitor } from '../session.ts'

/** What `--fix` knows of one route. */
export interface Route {
  tour: Tour
  /** Tours that were made to see what changes by itself. An answer that differs among them is left out. */
  repeats: Tour[]
  /** Those of every route, since a query that drifts on one page does so on the next. */
  allRepeats: Tour[]
  /** No edit has been kept since that tour. */
  fresh: boolean
}

export interface Recheck {
  route: Route
  tour: Tour
  /** Its text is a whole sentence. */
  harm?: Harm
}

/** Whether its harm may be chance, and the route has not been loaded twice without the edits yet. */
export function isInDoubt({ route, harm }: Pick<Recheck, 'route' | 'harm'>): boolean {
  return harm?.mayBeChance === true && route.repeats.length === 0
}

function observe(visit: Visit): Observation {
  return {
    findings: findingsOf(visit),
    queries: visit.results.flatMap(({ queries }) => queries),
    crashes: visit.crashes,
    serverRendered: visit.results[0]?.view.serverRendered ?? false,
  }
}

/** A sign-in page's address may hold a nonce. */
const addressOf = ({ reply: { url } }: Visit): string => url.origin + url.pathname + maskIds(url.search)

function harmTo(visitor: Visitor, route: Route, now: Tour, meant: Finding[]): Harm | undefined {
  const [before, after] = [route.tour.outcomes.get(visitor), now.outcomes.get(visitor)]
  // What could not be audited before shows nothing now.
  if (!isVisit(before)) return undefined
  if (after instanceof CheckError) return { text: `then failed. ${redactText(after.reason)}` }
  if (!isVisit(after)) return { text: `could then not be reached: ${after}.` }
  if (addressOf(after) !== addressOf(before)) return { text: `then led to ${redactText(routeOf(after.reply.url))}.` }
  if (after.reply.status !== before.reply.status)
    return { text: `then answered with status ${after.reply.status}, and not ${before.reply.status}.` }
  const harm = harmBetween(
    observe(before),
    observe(after),
    findingsOf(before).filter((finding) => meant.includes(finding)),
  )
  if (harm || !before.opinions) return harm
  if (!after.opinions) return { text: 'then gave no second opinion.', mayBeChance: true }

  const opinionsIn = (tours: readonly Tour[]): NonNullable<Visit['opinions']>[] =>
    tours
      .map(({ outcomes }) => outcomes.get(visitor))
      .filter(isVisit)
      .flatMap(({ opinions }) => opinions ?? [])
  const key = changedAnswer(opinionsIn([route.tour, ...route.repeats]), after.opinions, opinionsIn(route.allRepeats))
  return key && { text: `then had another answer to ${formatKey(key)}.`, mayBeChance: true }
}

function harmOn(route: Route, now: Tour, meant: Finding[], { visitors }: Session): Harm | undefined {
  for (const visitor of now.outcomes.keys()) {
    const harm = harmTo(visitor, route, now, meant)
    const who = visitors.length > 1 ? `For ${visitor.name}, ` : ''
    if (harm) return { ...harm, text: `${who}${labelOf(now.target)} ${harm.text}` }
  }
  return undefined
}

/** Takes everyone to the routes again, with the files as they now are. `meantOn` gives the findings that should have gone. */
export async function recheck(
  routes: readonly Route[],
  session: Session,
  meantOn: (route: Route) => Finding[] = () => [],
): Promise<Recheck[]> {
  const targets = routes.map(({ tour }) => ({ ...tour.target, otherwise: undefined }))
  const checks: Recheck[] = []
  const count = session.beginCount()
  for await (const tour of session.schedule.toursOf(targets, session)) {
    const route = routes[checks.length]!
    checks.push({ route, tour, harm: harmOn(route, tour, meantOn(route), session) })
    count(checks.length, routes.length)
  }
  return checks
}
