import type { Audit } from '../audit/finding.ts'
import { redactText } from '../audit/keys/redact.ts'
import { formatCounts, inert } from '../report/text.ts'
import type { CheckOptions } from './arguments.ts'
import { CheckError } from './check-error.ts'
import { visit, type Session, type Target, type Visit } from './visit.ts'

// Following one of these would end the session that the other pages need.
const SIGN_OUT = /\b(log|sign)[-_]?(out|off)\b/i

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

export async function crawl(options: CheckOptions, session: Session, progress: (line: string) => void): Promise<Crawl> {
  const queue = new Map<string, Target>()
  const enqueue = (target: Target): void => {
    const route = target.url.pathname + target.url.search
    if (!queue.has(route)) queue.set(route, target)
  }
  namedTargets(options, session.base).forEach(enqueue)
  const limit = Math.max(options.maxPages, queue.size)
  const visits = new Map<string, Visit>()
  const failures: Audit[] = []
  let done = 0

  for (const [route, target] of queue) {
    if (done === limit) break
    const name = redactText(route)
    let result: string
    try {
      const visited = await visit(target, session)
      result = visited ? formatCounts(visited.audit.findings) : 'not a page of this app'
      if (visited) visits.set(visited.audit.name, visited)
      for (const link of options.crawl && visited ? visited.links : []) {
        const url = URL.canParse(link) ? new URL(link) : undefined
        if (url?.origin === session.base.origin && url.protocol !== 'blob:' && !SIGN_OUT.test(url.pathname))
          enqueue({ url, named: false })
      }
    } catch (error) {
      if (!(error instanceof CheckError)) throw error
      result = 'could not be audited'
      failures.push({
        kind: 'page',
        name,
        settled: false,
        incomplete: true,
        notices: [redactText(error.message)],
        findings: [],
      })
    }
    done += 1
    progress(inert(`[${done}/${Math.min(queue.size, limit)}] ${name}: ${result}`))
  }
  return { visits: [...visits.values()], failures, unvisited: queue.size - done }
}
