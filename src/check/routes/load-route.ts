import type { Comparison } from '../../core/comparison.ts'
import type { VisitorLoads } from '../../core/visitors/answers.ts'
import { needsAnotherLoad, type Comparer } from '../../core/visitors/compare.ts'
import { requestPage } from '../browser/request-page.ts'
import { openPage, type OpenPage } from '../browser/visit.ts'
import { CheckError } from '../check-error.ts'
import type { Session } from '../session.ts'
import { getPageId, getPath, type RouteResult, type Skip, type Target, type Visit, type Visitor } from '../targets.ts'
import { replayQueries } from '../visitors/replay.ts'
import { fetchResult } from './fetch-result.ts'

type Round = Map<Visitor, (OpenPage & Pick<Visit, 'replays'>) | Skip | CheckError>

/** All that the browser had to do for a target, with a round for each time that everyone came. */
export interface LoadedRoute {
  target: Target
  rounds: Round[]
}

function asOutcome(error: unknown): CheckError {
  if (error instanceof CheckError) return error
  throw error
}

const isOpen = <Found extends OpenPage>(outcome: Found | Skip | CheckError): outcome is Found =>
  typeof outcome === 'object' && 'views' in outcome

const isCompared = ({ from, onlyFor }: Target, { comparer }: Session): boolean =>
  comparer !== undefined && !from && onlyFor !== 'links'

/** Everyone's page stays open until the last has loaded, so that their answers are of the same moment. */
async function loadForEveryone(target: Target, session: Session): Promise<Round> {
  const round: Round = new Map()
  const listShown = () => [...round.values()].filter(isOpen).filter(({ views }) => views.length > 0)
  try {
    for (const visitor of target.visitor ? [target.visitor] : session.visitors) {
      const excluded = target.named ? undefined : session.exclusions.forUrl(target.url)
      // Only a second request can show that a client is shared. An earlier visitor's load has been the first.
      const isFirst = listShown().length === 0 && !target.from && target.onlyFor !== 'links'
      session.waits.set(target, () => "the dev server's answer")
      if (isFirst && !excluded) await requestPage(target.url, visitor, session)
      round.set(visitor, excluded ?? (await openPage(target, visitor, session).catch(asOutcome)))
    }
    if (!isCompared(target, session)) return round
    const shown = listShown()
    session.waits.set(target, () => 'its queries to be replayed')
    const replays = await replayQueries(
      shown.map(({ page, views }) => ({ page, load: views[0]!.load })),
      session,
    )
    shown.forEach((open, index) => (open.replays = replays[index]))
    return round
  } finally {
    await Promise.all([...round.values()].filter(isOpen).map(({ leave }) => leave()))
  }
}

/** A visitor whose queries were not replayed in some round is left out, and so is not taken to lack a query. */
function listVisitorLoads(rounds: Round[]): VisitorLoads[] {
  return [...rounds[0]!].flatMap(([visitor, first]): VisitorLoads[] => {
    if (!isOpen(first)) return []
    const asked = first.turnedAway === undefined ? rounds.map((round) => round.get(visitor)!) : []
    const loads = asked.flatMap((open) => (isOpen(open) && open.replays ? [open.replays] : []))
    const { name, isGuest } = visitor
    return loads.length < asked.length ? [] : [{ visitor: name, isGuest, caching: first.reply.caching, loads }]
  })
}

async function compareVisitors({ target, rounds }: LoadedRoute, comparer: Comparer, session: Session): Promise<void> {
  // Decided here, in the routes' order, so that it does not depend on the number of workers.
  if (comparer.claimSecondLoad(listVisitorLoads(rounds)) && rounds.length === 1)
    rounds.push(await loadForEveryone(target, session))
  const loads = listVisitorLoads(rounds)
  for (const [{ name }, first] of rounds[0]!) {
    if (isOpen(first) && first.views.length > 0 && !loads.some(({ visitor }) => visitor === name))
      session.progress.say(
        `The queries of ${getPath(target.url)} could not be replayed for ${name}, so their answers there were not compared.`,
      )
  }
  session.comparisons.set(getPageId(target.url), comparer.compare(loads))
}

function getComparison({ url, from }: Target, { name }: Visitor, session: Session): Comparison | undefined {
  const compared = session.comparisons.get(getPageId(url))?.get(name)
  const ofLoad = compared && {
    ...compared,
    hasNoSignIn: session.options.as !== undefined && session.visitors.length === 1,
  }
  // A navigation's queries are not run again, and nothing of it was sent in a page.
  return from && ofLoad ? { ...ofLoad, queries: session.comparer!.knownAudiences() } : ofLoad
}

/** Takes every visitor to a target. */
export async function loadRoute(target: Target, session: Session): Promise<LoadedRoute> {
  const first = await loadForEveryone(target, session)
  const isDeadEnd = [...first.values()].every((outcome) => typeof outcome === 'string')
  if (isDeadEnd && target.otherwise) return loadRoute(target.otherwise, session)
  const rounds = [first]
  while (needsAnotherLoad(listVisitorLoads(rounds))) rounds.push(await loadForEveryone(target, session))
  return { target, rounds }
}

/** Compares the visitors' answers, in the light of the routes before, and has each load judged. */
export async function judgeRoute({ target, rounds }: LoadedRoute, session: Session): Promise<RouteResult> {
  if (isCompared(target, session)) await compareVisitors({ target, rounds }, session.comparer!, session)

  async function judgeVisit(visitor: Visitor, open: OpenPage & Pick<Visit, 'replays'>): Promise<Visit> {
    const { reply, turnedAway, links, crashes, lines, replays, views } = open
    const comparison = getComparison(target, visitor, session)
    const judged = target.onlyFor === 'links' ? [] : views
    const results = await Promise.all(judged.map((view) => fetchResult(view, comparison, session)))
    return {
      visitor,
      reply,
      turnedAway,
      links,
      crashes,
      lines,
      replays: session.options.fix ? replays : undefined,
      results,
    }
  }

  const outcomes: RouteResult['outcomes'] = new Map()
  for (const [visitor, open] of rounds[0]!)
    outcomes.set(visitor, isOpen(open) ? await judgeVisit(visitor, open).catch(asOutcome) : open)
  return { target, outcomes }
}
