import type { Finding } from '../../audit/finding.ts'
import { redactText } from '../../audit/keys/redact.ts'
import { CheckError } from '../check-error.ts'
import { labelOf, routeOf, type Session, type Visit } from '../session.ts'
import { visit } from '../visit.ts'
import { harmBetween } from './compare.ts'

/** What `--fix` knows of one route. */
export interface Route {
  visit: Visit
  /** No edit has been kept since that visit. */
  fresh: boolean
  /** The findings that kept edits have made go. */
  mended: Finding[]
}

export type Recheck = { visit: Visit; harm?: undefined } | { visit?: undefined; harm: string }

/** A navigation's edit also runs on the server. So its route is loaded as well, to show harm and for nothing else. */
export async function witnessesFor(visits: Visit[], session: Session): Promise<Visit[]> {
  const loaded = new Set(visits.flatMap(({ target }) => (target.from ? [] : routeOf(target.url))))
  const witnesses: Visit[] = []
  for (const { target, results } of visits) {
    if (loaded.has(routeOf(target.url)) || results.every(({ edits }) => edits.size === 0)) continue
    const load = await visit({ url: target.url, named: false, witness: true }, session).catch(() => 'it does not load')
    if (typeof load !== 'string') witnesses.push(load)
  }
  return witnesses
}

/** Visits the route again, with the files as they now are. */
export async function recheck({ visit: before, mended }: Route, session: Session): Promise<Recheck> {
  const route = labelOf(before.target)
  try {
    const after = await visit(before.target, session)
    if (typeof after === 'string') return { harm: `${route} could then not be reached: ${after}.` }
    const [was, is] = [before, after].map(({ results }) => results[0]!.audit.name)
    const harm = was === is ? harmBetween(before, after, mended) : `${route} then led to ${is}.`
    return harm === undefined ? { visit: after } : { harm }
  } catch (error) {
    if (!(error instanceof CheckError)) throw error
    return { harm: `${route} then failed. ${redactText(error.reason)}` }
  }
}
