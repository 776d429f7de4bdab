import type { Audit } from '../audit/finding.ts'
import { redactText } from '../audit/keys/redact.ts'
import { NOTICES } from '../dev-server/assess-load.ts'
import { formatCounts } from '../report/text.ts'
import type { CheckOptions } from './arguments.ts'
import { CheckError } from './check-error.ts'
import { clickTargets } from './click-targets.ts'
import { findingsOf, labelOf, routeOf, type Result, type Session, type Target, type Visit } from './session.ts'
import { visit, type Skip } from './visit.ts'

export interface Crawl {
  visits: Visit[]
  /** An unsettled audit for each route that could not be audited, whose notice says why. */
  failures: Audit[]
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

const isWithheld = ({ audit }: Result): boolean => audit.notices?.includes(NOTICES.neverPrefetches) ?? false

function outcomeOf(visited: Visit | Skip): string {
  if (typeof visited === 'string') return visited
  return visited.results.some(isWithheld) ? 'no prefetch seen in this app yet' : formatCounts(findingsOf(visited))
}

function failureOf({ url, from }: Target, error: CheckError): Audit {
  return {
    kind: 'page',
    name: redactText(routeOf(url)),
    from: from && redactText(routeOf(from)),
    settled: false,
    incomplete: true,
    notices: [redactText(error.message)],
    findings: [],
  }
}

/** Visits each route once, and then those that `onward` adds, up to the limit. */
async function walk(
  targets: Target[],
  session: Session,
  onward: (visited: Visit) => Target[],
  most = session.options.maxPages,
): Promise<Crawl> {
  const queue = new Map<string, Target>()
  const nameOf = ({ from }: Target, route: string): string => `${from ? 'click' : 'load'} ${route}`
  function enqueue(target: Target): void {
    const name = nameOf(target, routeOf(target.url))
    if (!queue.has(name)) queue.set(name, target)
  }
  targets.forEach(enqueue)
  const limit = Math.max(most, [...queue.values()].filter(({ named }) => named).length)
  // By the route that was reached, since several may redirect to one.
  const visits = new Map<string, Visit>()
  const failures: Audit[] = []
  let done = 0

  for (const target of queue.values()) {
    if (done === limit) break
    let [reached, outcome] = [target, 'could not be audited']
    try {
      const visited = await visit(target, session)
      outcome = outcomeOf(visited)
      if (typeof visited !== 'string') {
        visits.set(nameOf(target, visited.results[0]!.audit.name), visited)
        reached = visited.target
        onward(visited).forEach(enqueue)
      }
    } catch (error) {
      if (!(error instanceof CheckError)) throw error
      failures.push(failureOf(target, error))
      outcome += `. ${redactText(error.reason)}`
    }
    done += 1
    session.progress(`[${done}/${Math.min(queue.size, limit)}] ${labelOf(reached)}: ${outcome}`)
  }
  return { visits: [...visits.values()], failures, unvisited: queue.size - done }
}

/** Until some route shows that the app prefetches at all, the dev server withholds the findings of navigations. */
async function repeatWithheld(visits: Visit[], session: Session): Promise<Crawl> {
  const navigations = visits.flatMap(({ results }) => results.filter(({ view }) => view.from !== undefined))
  const early = navigations.every(isWithheld) ? [] : visits.filter(({ results }) => results.some(isWithheld))
  const again = await walk(
    early.map(({ target }) => target),
    session,
    () => [],
    Infinity,
  )
  return { ...again, visits: [...visits.filter((each) => !early.includes(each)), ...again.visits] }
}

export async function crawl(session: Session): Promise<Crawl> {
  const { options, base } = session
  const pages = await walk(namedTargets(options, base), session, ({ links }) =>
    options.crawl ? links.map(({ url }) => ({ url, named: false })) : [],
  )
  if (!options.navigate) return pages
  const clicks = await walk(await clickTargets(pages.visits, session), session, () => [])
  const { visits, failures } = await repeatWithheld([...pages.visits, ...clicks.visits], session)
  return {
    visits,
    failures: [...pages.failures, ...clicks.failures, ...failures],
    unvisited: Math.max(pages.unvisited, clicks.unvisited),
  }
}
