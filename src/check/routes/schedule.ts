import { setTimeout as sleep } from 'node:timers/promises'
import { createDebugger } from '../../core/debug.ts'
import { SLOW_MS } from '../../core/facts/prefetch-cost.ts'
import type { Finding } from '../../core/finding.ts'
import { getRuleMeta } from '../../core/registry.ts'
import type { MatchEntry } from '../../reporters/baseline/entry.ts'
import { withoutKnown } from '../../reporters/baseline/routes.ts'
import { getFaultPlaceId } from '../../reporters/repeats.ts'
import { CheckError } from '../check-error.ts'
import type { Session } from '../session.ts'
import { formatTarget, listVisits, type RouteResult, type Target } from '../targets.ts'
import { listRefusals } from './failures.ts'
import { judgeRoute, loadRoute, type LoadedRoute } from './load-route.ts'
import { Workers } from './workers.ts'

const debug = createDebugger('check')

/** The dev server keeps only so many loads for the check to ask about. */
const MOST_AHEAD = 24
const REMINDER_MS = 10_000
/** `next dev` listens before it has found its routes, and tells nobody when it has. */
const START_UP_MS = 15_000

const restsOnTime = (finding: Finding): boolean =>
  getRuleMeta(finding).restsOnTime || (finding.cost?.milliseconds ?? 0) >= SLOW_MS

/** What the baseline knows fails nothing, and so needs no second load. */
const listTimed = (result: RouteResult, match: MatchEntry): string[] =>
  listVisits(result)
    .flatMap(({ results }) => results)
    .flatMap(({ audit }) => withoutKnown(audit, audit.findings, match).findings)
    .filter(restsOnTime)
    .map(getFaultPlaceId)

/** Loads routes side by side, and judges them in their order, so that the result is that of one worker. */
export class Schedule {
  readonly session: Session
  readonly #match: MatchEntry
  readonly #workers: Workers
  /** The findings that rest on time, and that a warm load with the machine to itself has shown. */
  readonly #confirmed = new Set<string>()
  /** The first load sets off the dev server's own work, such as bundling dependencies. */
  #isWarm = false

  constructor(session: Session, match: MatchEntry) {
    this.session = session
    this.#match = match
    this.#workers = new Workers(session.options.workers)
  }

  /** `targets` may grow meanwhile. It ends early if the session does. */
  async *load(targets: readonly Target[], limit = Infinity): AsyncGenerator<RouteResult> {
    const { session } = this
    const loading: Promise<LoadedRoute>[] = []
    for (let done = 0; done < Math.min(targets.length, limit) && !session.signal.aborted; done += 1) {
      const isAlone = !this.#isWarm || this.#workers.count === 1
      const ahead = isAlone ? 1 : Math.min(this.#workers.count * 2, MOST_AHEAD)
      for (const target of targets.slice(done + loading.length, Math.min(done + ahead, limit))) {
        const started = this.#workers.run(() => loadRoute(target, session))
        // It is awaited in its turn.
        started.catch(() => {})
        loading.push(started)
      }
      const reminder = setInterval(() => this.#remind(targets[done]!), REMINDER_MS)
      const result = await loading
        .shift()!
        .then((loaded) => judgeRoute(loaded, session))
        .then((first) => this.#confirm(first, isAlone || targets.length === 1))
        .catch((error: unknown) => {
          if (!session.signal.aborted) throw error
          debug.caught('finish a route', error)
        })
        .finally(() => clearInterval(reminder))
      this.#isWarm = true
      if (result && !session.signal.aborted) yield result
    }
  }

  #remind(target: Target): void {
    const what = this.session.waits.get(target)?.()
    if (what) this.session.progress.say(`${formatTarget(target)} is still waiting for ${what}…`)
  }

  #isMissingAtStart(result: RouteResult): boolean {
    const { startedAt = -Infinity, findRoute } = this.session
    return (
      performance.now() - startedAt < START_UP_MS &&
      findRoute(result.target.url.pathname) !== undefined &&
      listRefusals(result).some(({ reply }) => reply.status === 404)
    )
  }

  async #confirm(first: RouteResult, wasAlone: boolean): Promise<RouteResult> {
    const loadAlone = (): Promise<RouteResult> =>
      this.#workers.run(async () => judgeRoute(await loadRoute(first.target, this.session), this.session), {
        alone: true,
      })
    let result = first
    while (this.#isMissingAtStart(result)) result = await sleep(1000).then(loadAlone)
    const hasTimedOut = [...result.outcomes.values()].some((each) => each instanceof CheckError && each.isTimeout)
    const isNew = (id: string): boolean => !this.#confirmed.has(id)
    const suspected = listTimed(result, this.#match)
    // A route's first load also compiles it.
    if (suspected.some(isNew) || (hasTimedOut && !wasAlone)) result = await loadAlone()
    // What only the second load showed has been seen once too.
    if (listTimed(result, this.#match).some((id) => isNew(id) && !suspected.includes(id))) result = await loadAlone()
    for (const id of listTimed(result, this.#match)) this.#confirmed.add(id)
    return result
  }
}
