import type { Comparison } from '../core/comparison.ts'
import type { VisitorLoads } from '../core/visitors/answers.ts'
import { needsAnotherLoad, type Comparer } from '../core/visitors/compare.ts'
import { CheckError } from './check-error.ts'
import { requestPage } from './browser/request-page.ts'
import { fetchResult } from './result.ts'
import { getPath, type Session, type Skip, type Target, type RouteResult, type Visit, type Visitor } from './session.ts'
import { arrive, type Arrival } from './browser/visit.ts'
import { replayQueries } from './visitors/replay.ts'

type Arrivals = Map<Visitor, (Arrival & Pick<Visit, 'replays'>) | Skip | CheckError>

/** All that the browser had to do for a target. */
export interface Survey {
  target: Target
  /** One for each time that everyone came. */
  rounds: Arrivals[]
}

function asOutcome(error: unknown): CheckError {
  if (error instanceof CheckError) return error
  throw error
}

const isArrival = <Found extends Arrival>(outcome: Found | Skip | CheckError): outcome is Found =>
  typeof outcome === 'object' && 'views' in outcome

/** Everyone's page stays open until the last has loaded, so that their answers are of the same moment. */
async function gather(target: Target, session: Session): Promise<Arrivals> {
  const arrivals: Arrivals = new Map()
  let { url } = target
  try {
    for (const visitor of target.visitor ? [target.visitor] : session.visitors) {
      // Only a second request can show that a client is shared. An earlier visitor's load has been the first.
      const isFirst = ![...arrivals.values()].some((each) => isArrival(each) && each.views.length > 0)
      if (isFirst && !target.from) await requestPage(url, visitor, session)
      const arrival = await arrive({ ...target, url }, visitor, session).catch(asOutcome)
      arrivals.set(visitor, arrival)
      // This visitor has followed a redirect, and the guest is to be compared where that led.
      if (!visitor.mayBeTurnedAway && isArrival(arrival)) url = arrival.reply.url
    }
    const shown = [...arrivals.values()].filter(isArrival).filter(({ views }) => views.length > 0)
    if (!session.comparer || target.from) return arrivals
    const replays = await replayQueries(
      shown.map(({ page, views }) => ({ page, load: views[0]!.load })),
      session,
    )
    shown.forEach((arrival, index) => (arrival.replays = replays[index]))
    return arrivals
  } finally {
    await Promise.all([...arrivals.values()].filter(isArrival).map(({ leave }) => leave()))
  }
}

/** A visitor who gave no replay in some round is left out, and so is not taken to lack a query. */
function listVisitorLoads(rounds: Arrivals[]): VisitorLoads[] {
  return [...rounds[0]!].flatMap(([visitor, first]): VisitorLoads[] => {
    if (!isArrival(first)) return []
    const asked = first.turnedAway === undefined ? rounds.map((round) => round.get(visitor)!) : []
    const loads = asked.flatMap((arrival) => (isArrival(arrival) && arrival.replays ? [arrival.replays] : []))
    const { name, isGuest } = visitor
    return loads.length < asked.length ? [] : [{ visitor: name, isGuest, caching: first.reply.caching, loads }]
  })
}

async function compareAt({ target, rounds }: Survey, comparer: Comparer, session: Session): Promise<void> {
  // Decided here, in the routes' order, so that it does not depend on the number of workers.
  if (comparer.claimSecondLoad(listVisitorLoads(rounds)) && rounds.length === 1)
    rounds.push(await gather(target, session))
  const visits = listVisitorLoads(rounds)
  const unseen = [...rounds[0]!].filter(
    ([{ name }, each]) => isArrival(each) && !visits.some(({ visitor }) => visitor === name),
  )
  for (const [{ name }] of unseen)
    session.progress(
      `${getPath(target.url)} gave no second replay for ${name}, so their answers there were not compared.`,
    )
  session.comparisons.set(getPath(target.url), comparer.compare(visits))
}

function comparisonFor({ url, from }: Target, { name }: Visitor, session: Session): Comparison | undefined {
  const ofLoad = session.comparisons.get(getPath(url))?.get(name)
  // A navigation's queries are not run again, and nothing of it was sent in a page.
  return from && ofLoad ? { ...ofLoad, queries: session.comparer!.knownAudiences() } : ofLoad
}

/** Takes every visitor to a target. */
export async function survey(target: Target, session: Session): Promise<Survey> {
  const first = await gather(target, session)
  const isDeadEnd = [...first.values()].every((arrival) => typeof arrival === 'string')
  if (isDeadEnd && target.otherwise) return survey(target.otherwise, session)
  const rounds = [first]
  while (needsAnotherLoad(listVisitorLoads(rounds))) rounds.push(await gather(target, session))
  return { target, rounds }
}

/** Compares the visitors' answers, in the light of the routes before, and has each load judged. */
export async function judgeSurvey({ target, rounds }: Survey, session: Session): Promise<RouteResult> {
  if (session.comparer && !target.from) await compareAt({ target, rounds }, session.comparer, session)

  async function judgeVisit(visitor: Visitor, arrival: Arrival & Pick<Visit, 'replays'>): Promise<Visit> {
    const { reply, turnedAway, links, crashes, replays, views } = arrival
    const comparison = comparisonFor(target, visitor, session)
    const results = await Promise.all(views.map((view) => fetchResult(view, comparison, session)))
    return { visitor, reply, turnedAway, links, crashes, replays: session.options.fix ? replays : undefined, results }
  }

  const outcomes: RouteResult['outcomes'] = new Map()
  for (const [visitor, arrival] of rounds[0]!)
    outcomes.set(visitor, isArrival(arrival) ? await judgeVisit(visitor, arrival).catch(asOutcome) : arrival)
  return { target, outcomes }
}

export async function tour(target: Target, session: Session): Promise<RouteResult> {
  return judgeSurvey(await survey(target, session), session)
}
