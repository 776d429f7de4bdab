import { isLetIn, isVisit, formatTarget, type RouteResult, type Visitor } from '../targets.ts'
import type { Schedule } from '../routes/schedule.ts'

const MOST_PAGES_TRIED = 3

/** Pages that may need the session: one that turned the guest away, or else those that came before any refusal. */
function listClosedPages(pages: RouteResult[], visitor: Visitor): RouteResult[] {
  const isRefused = ({ outcomes }: RouteResult, who: Visitor): boolean =>
    isVisit(outcomes.get(who)) && !isLetIn(outcomes.get(who))
  const entered = pages.filter(({ outcomes }) => isLetIn(outcomes.get(visitor)))
  const guest = [...(pages[0]?.outcomes.keys() ?? [])].find(({ isGuest }) => isGuest)
  if (guest) return entered.filter((page) => isRefused(page, guest)).slice(0, 1)
  const firstRefusal = pages.findIndex((page) => isRefused(page, visitor))
  return entered.filter((page) => pages.indexOf(page) < firstRefusal).slice(-MOST_PAGES_TRIED)
}

/** Says which visitors are now turned away where they were first let in. */
export async function findLostSessions(pages: RouteResult[], schedule: Schedule): Promise<string[]> {
  const lines: string[] = []
  for (const visitor of schedule.session.visitors.filter(({ isGuest }) => !isGuest)) {
    const targets = listClosedPages(pages, visitor).map(({ target }) => ({
      ...target,
      visitor,
      onlyFor: 'links' as const,
    }))
    for await (const { target, outcomes } of schedule.load(targets)) {
      const visit = outcomes.get(visitor)
      if (!isVisit(visit) || visit.turnedAway === undefined) continue
      lines.push(
        `The session of ${visitor.name} was lost: ${formatTarget(target)} let them in at first, and now meets them with ${visit.turnedAway}. Exclude the page that signs out with --exclude, or use --workers 1 if the cookie rotates.`,
      )
      break
    }
  }
  return lines
}
