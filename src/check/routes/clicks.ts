import { groupBy } from '../../core/group-by.ts'
import { redactText } from '../../core/keys/redact.ts'
import { DEFAULTS } from '../options.ts'
import type { Session } from '../session.ts'
import { getPageId, isLetIn, type RouteResult, type Target, type Visitor } from '../targets.ts'
import type { Pages } from './crawl.ts'
import { Queue } from './queue.ts'
import type { Schedule } from './schedule.ts'

const MOST_LINKS_TRIED = 3

function listClicks({ target, outcomes }: RouteResult, visitor: Visitor, { exclusions }: Session): Target[] {
  const visit = outcomes.get(visitor)
  return (isLetIn(visit) ? visit.links : [])
    .filter(({ url, clickable }) => clickable && !exclusions.forUrl(url) && getPageId(url) !== getPageId(target.url))
    .map(({ url, text }) => ({ url, text, from: target.url, visitor, named: false }))
}

/** An app may link to a URL both through its router and with a plain anchor. A menu's link is the same on every page. */
function oncePerUrl(clicks: Target[]): Target[] {
  return [...groupBy(clicks, ({ url }) => getPageId(url)).values()].map((all) =>
    [...groupBy(all, ({ text }) => text).values()]
      .slice(0, MOST_LINKS_TRIED)
      .map(([first]) => first)
      .reduceRight((otherwise, target) => ({ ...target, otherwise })),
  )
}

/** The links that a visitor saw, with those to named URLs first. The home page may supply one that they lack. */
async function findClicks(
  pages: RouteResult[],
  visitor: Visitor,
  schedule: Schedule,
  hasTable: boolean,
): Promise<Target[]> {
  const { session } = schedule
  const seen = pages.filter(({ outcomes }) => isLetIn(outcomes.get(visitor)))
  const reported = seen.filter(({ target }) => !target.onlyFor)
  const named = new Set(reported.flatMap(({ target }) => (target.named || hasTable ? getPageId(target.url) : [])))
  const isNamed = ({ url }: Target): boolean => named.has(getPageId(url))
  // With a route table, the URLs that were chosen for it are enough.
  const clicks = (hasTable ? seen : reported)
    .flatMap((page) => listClicks(page, visitor, session))
    .filter((click) => !hasTable || isNamed(click))
  const listUnlinked = (): string[] => [...named].filter((id) => !clicks.some(({ url }) => getPageId(url) === id))
  if (listUnlinked().length > 0 && !seen.some(({ target }) => getPageId(target.url) === getPageId(session.base))) {
    for await (const home of schedule.load([{ url: session.base, named: false, onlyFor: 'links' }]))
      clicks.push(...listClicks(home, visitor, session).filter(isNamed))
  }
  // The first page is where a visitor starts.
  for (const id of listUnlinked().filter((each) => each !== getPageId(seen[0]!.target.url) || clicks.length === 0))
    session.progress.say(
      `No visible link leads ${session.options.as ? `${visitor.name} ` : ''}to ${redactText(id)}, so no click there is judged.`,
    )
  return oncePerUrl(clicks.map((click) => ({ ...click, named: isNamed(click) }))).sort(
    (a, b) => Number(b.named) - Number(a.named),
  )
}

/** Reaches the pages again by their links. */
export async function clickLinks(pages: RouteResult[], schedule: Schedule, hasTable: boolean): Promise<Pages> {
  const { visitors, comparer, comparisons, options } = schedule.session
  const { maxPages = DEFAULTS.maxPages } = options
  const clicked: Pages = { results: [], unvisited: 0 }
  for (const visitor of visitors.filter(({ isReported }) => isReported)) {
    const targets = await findClicks(pages, visitor, schedule, hasTable)
    const limit = Math.max(maxPages, targets.filter(({ named }) => named).length)
    const [loads, clicks] = [new Queue(schedule), new Queue(schedule)]
    // A navigation's loader runs in a page load too, so what may go into it depends on that page's headers and visitors.
    for (const { url } of comparer ? targets.slice(0, limit) : [])
      if (!comparisons.has(getPageId(url))) loads.add({ url, named: false, onlyFor: 'comparison' })
    for (const target of targets) clicks.add(target)
    await loads.drain()
    await clicks.drain(undefined, limit)
    clicked.results.push(...loads.results, ...clicks.results)
    clicked.unvisited = Math.max(clicked.unvisited, clicks.size)
  }
  return clicked
}
