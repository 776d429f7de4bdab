import { redactText } from '../core/keys/redact.ts'
import { groupBy } from '../core/group-by.ts'
import { isVisit, getPath, type Session, type Target, type RouteResult, type Visitor } from './session.ts'
import { tour } from './tour.ts'

const MOST_LINKS_TRIED = 3

function clicksOn({ target, outcomes }: RouteResult, visitor: Visitor, named: ReadonlySet<string>): Target[] {
  const visit = outcomes.get(visitor)
  if (!isVisit(visit)) return []
  return visit.links
    .filter(({ url, clickable }) => clickable && redactText(getPath(url)) !== visit.results[0]!.audit.name)
    .map(({ url, text }) => ({ url, text, from: target.url, visitor, named: named.has(getPath(url)) }))
}

/** An app may link to a route both through its router and with a plain anchor. A menu's link is the same on every page. */
function onePerRoute(clicks: Target[]): Target[] {
  return [...groupBy(clicks, ({ url }) => getPath(url)).values()].map((all) =>
    [...groupBy(all, ({ text }) => text).values()]
      .slice(0, MOST_LINKS_TRIED)
      .map(([first]) => first)
      .reduceRight((otherwise, target) => ({ ...target, otherwise })),
  )
}

/** The links that a visitor saw, with those to named routes first. The home page may supply one that they lack. */
export async function clickTargets(tours: RouteResult[], visitor: Visitor, session: Session): Promise<Target[]> {
  const loaded = tours.filter(({ outcomes }) => {
    const visit = outcomes.get(visitor)
    return isVisit(visit) && visit.turnedAway === undefined
  })
  const named = new Set(loaded.flatMap(({ target }) => (target.named ? getPath(target.url) : [])))
  const clicks = loaded.flatMap((page) => clicksOn(page, visitor, named))
  const unlinked = (): string[] => [...named].filter((route) => !clicks.some(({ url }) => getPath(url) === route))
  if (unlinked().length > 0 && !loaded.some(({ target }) => getPath(target.url) === getPath(session.base))) {
    const home = await tour({ url: session.base, named: false }, session)
    clicks.push(...clicksOn(home, visitor, named).filter((target) => target.named))
  }
  // The first route is where the walk starts.
  for (const route of unlinked().filter((each) => each !== getPath(loaded[0]!.target.url) || clicks.length === 0))
    session.progress(
      `No visible link leads ${session.options.visitors ? `${visitor.name} ` : ''}to ${redactText(route)}. Also name a route that has one.`,
    )
  return onePerRoute(clicks).sort((a, b) => Number(b.named) - Number(a.named))
}
