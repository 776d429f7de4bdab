import { redactText } from '../../core/keys/redact.ts'
import { NOTICES } from '../../dev-server/assess-load.ts'
import { formatCounts, getFindingId } from '../../reporters/groups.ts'
import type { Session } from '../session.ts'
import {
  formatTarget,
  getPageId,
  isLetIn,
  listFindings,
  listReportedVisits,
  listVisits,
  type RouteResult,
  type Target,
} from '../targets.ts'
import { listNames } from '../visitors/summary.ts'
import { isForwarded, listErrors } from './failures.ts'
import type { Schedule } from './schedule.ts'

/** The dev server withholds the findings of navigations until some route shows that the app prefetches at all. */
export function isWithheld(result: RouteResult): boolean {
  const results = listReportedVisits(result).flatMap((visit) => visit.results)
  return results.some(({ audit }) => audit.notices?.includes(NOTICES.neverPrefetches))
}

/** Where a page leads: every visitor's own links, and where each was sent instead. */
export function listOnwardUrls(result: RouteResult, { base, exclusions }: Session): URL[] {
  return listVisits(result)
    .filter(({ visitor }) => visitor.isReported)
    .flatMap(({ turnedAway, reply, links }) =>
      turnedAway === undefined ? links.filter(({ acts }) => !acts).map(({ url }) => url) : reply.url,
    )
    .filter((url) => url.origin === base.origin && !exclusions.forUrl(url))
}

function describeOutcome(result: RouteResult, { options }: Session): string {
  const { target, outcomes } = result
  const visits = listReportedVisits(result)
  const errors = listErrors(result)
  const who = (names: string[]): string => (options.as ? ` for ${listNames(names)}` : '')
  if (errors.length > 0)
    return `could not be audited${who(errors.map(([{ name }]) => name))}. ${redactText(errors[0]![1].reason)}`
  if (target.onlyFor)
    return target.onlyFor === 'links' ? 'loaded for its links' : 'loaded for the click that leads there'
  if (isForwarded(result)) return visits[0]!.turnedAway!
  if (visits.length === 0) return String([...outcomes.values()][0])
  if (isWithheld(result)) return 'no prefetch seen in this app yet'
  if (visits.every(({ results }) => results.length === 0)) return 'it uses no query'
  const findings = new Map(visits.flatMap(listFindings).map((finding) => [getFindingId(finding), finding]))
  const refused = visits.flatMap((visit) => (visit.turnedAway === undefined ? [] : visit.visitor.name))
  const note =
    refused.length > 0 ? ` (it turns ${listNames(refused)} away)` : target.visitor ? who([target.visitor.name]) : ''
  return formatCounts([...findings.values()]) + note
}

/** Loads each target once, and tells of it. */
export class Queue {
  readonly results: RouteResult[] = []
  readonly #schedule: Schedule
  readonly #targets: Target[] = []
  readonly #ids = new Set<string>()

  constructor(schedule: Schedule) {
    this.#schedule = schedule
  }

  /** How many targets are still to be loaded. */
  get size(): number {
    return this.#targets.length - this.results.length
  }

  /** Returns whether the target is new. */
  add(target: Target): boolean {
    const id = `${target.from ? target.visitor!.name : ''} ${getPageId(target.url)}`
    if (this.#ids.has(id)) return false
    this.#ids.add(id)
    this.#targets.push(target)
    return true
  }

  /** Loads what has been added, and what `onResult` adds, until `limit` targets have been loaded in all. */
  async drain(onResult?: (result: RouteResult) => void, limit = Infinity): Promise<void> {
    const { session } = this.#schedule
    const count = session.progress.begin()
    const start = this.results.length
    const waiting = this.#targets.slice(start)
    for await (const result of this.#schedule.load(waiting, limit - start)) {
      this.results.push(result)
      for (const { reply, links } of listVisits(result).filter(isLetIn)) session.exclusions.noteLinks(reply.url, links)
      onResult?.(result)
      waiting.push(...this.#targets.slice(start + waiting.length))
      if (!session.options.navigate) for (const visit of listVisits(result)) visit.links = []
      const total = Math.min(this.#targets.length, limit)
      session.progress.say(
        `[${this.results.length}/${total}] ${formatTarget(result.target)}: ${describeOutcome(result, session)}`,
      )
      count(this.results.length - start, total - start)
    }
  }
}
