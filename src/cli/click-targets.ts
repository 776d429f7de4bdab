import { redactText } from '../audit/keys/redact.ts'
import { groupBy } from '../audit/group-by.ts'
import { isVisit, routeOf, type Session, type Target, type Tour, type Visitor } from './session.ts'
import { tour } from './tour.ts'

const MOST_LINKS_TRIED = 3

function clicksOn({ target, outcomes }: Tour, visitor: Visitor, named: ReadonlySet<string>): Target[] {
  const visit = outcomes.get(visitor)
  if (!isVisit(visit)) return []
  return visit.links
    .filter(({ url, clickable }) => clickable && redactText(routeOf(url)) !== visit.results[0]!.audit.name)
    .map(({ url, text }) => ({ url, text, from: target.url, visitor, named: named.has(routeOf(url)) }))
}

/** An app may link to a route both through its router and with a plain anchor. A menu's link is the same on every page. */
function onePerRoute(clicks: Target[]): Target[] {
  return [...groupBy(clicks, ({ url }) => routeOf(url)).values()].map((all) =>
    [...groupBy(all, ({ text }) => text).values()]
      .slice(0, MOST_LINKS_TRIED)
      .map(([first]) => first)
      .reduceRight((otherwise, target) => ({ ...target, otherwise })),
  )
}

/** The links that a visitor saw, with those to named routes first. The home page may supply one that they lack. */
export async function clickTargets(tours: Tour[], visitor: Visitor, session: Session): Promise<Target[]> {
  const loaded = tours.filter(({ outcomes }) => {
    const visit = outcomes.get(visitor)
    return isVisit(visit) && visit.turnedAway === undefined
  })
  const named = new Set(loaded.flatMap(({ target }) => (target.named ? routeOf(target.url) : [])))
  const clicks = loaded.flatMap((page) => clicksOn(page, visitor, named))
  const unlinked = (): string[] => [...named].filter((route) => !clicks.some(({ url }) => routeOf(url) === route))
  if (unlinked().length > 0 && !loaded.some(({ target }) => routeOf(target.url) === routeOf(session.base))) {
    const home = await tour({ url: session.base, named: false }, session)
    clicks.push(...clicksOn(home, visitor, named).filter((target) => target.named))
  }
  // The first route is where the walk starts.
  for (const route of unlinked().filter((each) => each !== routeOf(loaded[0]!.target.url) || clicks.length === 0))
    session.progress(
      `No visible link leads ${session.options.visitors ? `${visitor.name} ` : ''}to ${redactText(route)}. Also name a route that has one.`,
    )
  return onePerRoute(clicks).sort((a, b) => Number(b.named) - Number(a.named))
}
