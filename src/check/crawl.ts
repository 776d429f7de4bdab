import { redactText } from '../core/keys/redact.ts'
import { NOTICES } from '../dev-server/assess-load.ts'
import { formatCounts, getFindingId } from '../reporters/groups.ts'
import type { CheckOptions } from '../integrations/cli/arguments.ts'
import { CheckError } from './check-error.ts'
import { clickTargets } from './click-targets.ts'
import { listErrors, isForwarded } from './failures.ts'
import {
  listFindings,
  formatTarget,
  reportedVisits,
  getPath,
  listVisits,
  type Result,
  type Session,
  type Target,
  type RouteResult,
} from './session.ts'
import { getShare } from './shard.ts'
import { listNames } from './visitors/summary.ts'

export interface Crawl {
  tours: RouteResult[]
  /** How many links the page limit left unvisited. */
  unvisited: number
}

function namedTargets({ routes }: CheckOptions, base: URL): Target[] {
  if (routes.length === 0) return [{ url: base, named: false }]
  return routes.map((route) => {
    const underBase = route.startsWith('/') && !`${route}/`.startsWith(base.pathname) ? `.${route}` : route
    const url = URL.canParse(underBase, base.href) ? new URL(underBase, base) : undefined
    if (url?.origin !== base.origin)
      throw new CheckError(
        `The route "${route}" is not on ${base.origin}.`,
        'Name routes by their path, and the server with --url.',
      )
    return { url, named: true }
  })
}

const listResults = (toured: RouteResult): Result[] => reportedVisits(toured).flatMap(({ results }) => results)
const isWithheld = ({ audit }: Result): boolean => audit.notices?.includes(NOTICES.neverPrefetches) ?? false

function describeOutcome(toured: RouteResult, { options }: Session): string {
  const { target, outcomes } = toured
  const visits = reportedVisits(toured)
  const errors = listErrors(toured)
  const who = (names: string[]): string => (options.visitors ? ` for ${listNames(names)}` : '')
  if (errors.length > 0)
    return `could not be audited${who(errors.map(([{ name }]) => name))}. ${redactText(errors[0]![1].reason)}`
  if (target.witness) return 'loaded, to compare its visitors'
  if (isForwarded(toured)) return visits[0]!.turnedAway!
  if (visits.length === 0) return String([...outcomes.values()][0])
  if (listResults(toured).some(isWithheld)) return 'no prefetch seen in this app yet'
  const findings = new Map(visits.flatMap(listFindings).map((finding) => [getFindingId(finding), finding]))
  const refused = visits.flatMap(({ visitor, turnedAway }) => (turnedAway === undefined ? [] : visitor.name))
  const note =
    refused.length > 0 ? ` (it turns ${listNames(refused)} away)` : target.visitor ? who([target.visitor.name]) : ''
  return formatCounts([...findings.values()]) + note
}

/** Visits each route once, and then those that `onward` adds, up to the limit. */
async function walk(
  targets: Target[],
  session: Session,
  onward: (toured: RouteResult) => Target[] = () => [],
  most = session.options.maxPages,
): Promise<Crawl> {
  const queue: Target[] = []
  const queued = new Set<string>()
  const getTargetId = ({ from, visitor }: Target, route: string): string =>
    `${from ? `click ${visitor!.name}` : 'load'} ${route}`
  function enqueue(target: Target): void {
    const name = getTargetId(target, getPath(target.url))
    if (!queued.has(name)) queue.push(target)
    queued.add(name)
  }
  targets.forEach(enqueue)
  const limit = Math.max(most, queue.filter(({ named }) => named).length)
  // By the route that was reached, since several may redirect to one.
  const tours = new Map<string, RouteResult>()
  const count = session.beginCount()
  let done = 0

  for await (const toured of session.schedule.toursOf(queue, session, limit)) {
    const { target } = toured
    if (!isForwarded(toured))
      tours.set(getTargetId(target, listResults(toured)[0]?.audit.name ?? getPath(target.url)), toured)
    onward(toured).forEach(enqueue)
    if (!session.options.navigate) for (const visit of listVisits(toured)) visit.links = []
    const total = Math.min(queue.length, limit)
    session.progress(`[${(done += 1)}/${total}] ${formatTarget(target)}: ${describeOutcome(toured, session)}`)
    count(done, total)
  }
  return { tours: [...tours.values()], unvisited: queue.length - done }
}

/** Every visitor's own links, and where each was sent instead. */
function linkedFrom(toured: RouteResult, { options, base }: Session): Target[] {
  if (!options.crawl && !isForwarded(toured)) return []
  return reportedVisits(toured)
    .flatMap(({ turnedAway, reply, links }): { url: URL }[] => (turnedAway === undefined ? links : [reply]))
    .flatMap(({ url }) => (url.origin === base.origin ? { url, named: false } : []))
}

/** Until some route shows that the app prefetches at all, the dev server withholds the findings of navigations. */
async function repeatWithheld(tours: RouteResult[], session: Session): Promise<RouteResult[]> {
  const navigations = tours.flatMap(listResults).filter(({ view }) => view.from !== undefined)
  const early = navigations.every(isWithheld) ? [] : tours.filter((toured) => listResults(toured).some(isWithheld))
  const again = await walk(
    early.map(({ target }) => target),
    session,
    undefined,
    Infinity,
  )
  return [...tours.filter((each) => !early.includes(each)), ...again.tours]
}

/** A navigation's loader runs in a page load too, so what may go into it depends on that page's headers and visitors. */
function witnessesFor(clicks: Target[], { comparer, comparisons }: Session): Target[] {
  if (!comparer) return []
  return clicks.flatMap(({ url }) => (comparisons.has(getPath(url)) ? [] : { url, named: false, witness: true }))
}

export async function crawl(session: Session): Promise<Crawl> {
  const { options, base } = session
  const named = namedTargets(options, base)
  const share = options.shard && (await getShare(named, options.shard, session))
  const onward = (toured: RouteResult): Target[] =>
    linkedFrom(toured, session).filter(({ url }) => !share?.elsewhere.has(getPath(url)))
  const most = Math.ceil(options.maxPages / (options.shard?.total ?? 1))
  const pages = await walk(
    share?.targets ?? named,
    session,
    onward,
    Math.max(most, Math.min(share?.targets.length ?? 0, options.maxPages)),
  )
  if (!options.navigate) return pages

  const tours = [...pages.tours]
  let { unvisited } = pages
  for (const visitor of session.visitors.filter(({ isReported }) => isReported)) {
    const targets = await clickTargets(pages.tours, visitor, session)
    const witnesses = await walk(witnessesFor(targets, session), session)
    const clicks = await walk(targets, session)
    tours.push(...witnesses.tours, ...clicks.tours)
    unvisited = Math.max(unvisited, clicks.unvisited)
  }
  return { tours: await repeatWithheld(tours, session), unvisited }
}
