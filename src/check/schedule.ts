import { SLOW_MS } from '../core/facts/prefetch-cost.ts'
import type { Finding } from '../core/finding.ts'
import { getFaultPlaceId } from '../reporters/repeats.ts'
import { CheckError } from './check-error.ts'
import { listFindings, listVisits, type Session, type Target, type RouteResult } from './session.ts'
import { judgeSurvey, survey, tour, type Survey } from './tour.ts'
import { Workers } from './workers.ts'
import { getRuleMeta } from '../core/registry.ts'

/** The dev server keeps only so many loads for the check to ask about. */
const MOST_AHEAD = 24

const restsOnTime = (finding: Finding): boolean =>
  getRuleMeta(finding).restsOnTime || (finding.cost?.milliseconds ?? 0) >= SLOW_MS

/** Loads routes side by side, and judges them in their order, so that the result is that of one worker. */
export class Schedule {
  readonly #workers: Workers
  /** The findings that rest on time, and that a load with the machine to itself has shown. */
  readonly #confirmed = new Set<string>()
  /** The first load sets off the dev server's own work, such as bundling dependencies. */
  #isWarm = false

  constructor(workers: number) {
    this.#workers = new Workers(workers)
  }

  /** `targets` may grow meanwhile. */
  async *toursOf(targets: readonly Target[], session: Session, limit = Infinity): AsyncGenerator<RouteResult> {
    const surveys: Promise<Survey>[] = []
    for (let done = 0; done < Math.min(targets.length, limit); done += 1) {
      const isAlone = !this.#isWarm || this.#workers.count === 1
      const ahead = isAlone ? 1 : Math.min(this.#workers.count * 2, MOST_AHEAD)
      for (const target of targets.slice(done + surveys.length, Math.min(done + ahead, limit))) {
        const started = this.#workers.run(() => survey(target, session))
        // It is awaited in its turn.
        started.catch(() => {})
        surveys.push(started)
      }
      const toured = await judgeSurvey(await surveys.shift()!, session)
      this.#isWarm = true
      yield await this.#confirm(toured, isAlone || targets.length === 1, session)
    }
  }

  async #confirm(toured: RouteResult, wasAlone: boolean, session: Session): Promise<RouteResult> {
    const timedIn = (each: RouteResult): string[] =>
      listVisits(each).flatMap(listFindings).filter(restsOnTime).map(getFaultPlaceId)
    const needsConfirming =
      timedIn(toured).some((news) => !this.#confirmed.has(news)) ||
      [...toured.outcomes.values()].some((outcome) => outcome instanceof CheckError && outcome.isTimeout)
    const sure =
      needsConfirming && !wasAlone
        ? await this.#workers.run(() => tour(toured.target, session), { alone: true })
        : toured
    for (const news of timedIn(sure)) this.#confirmed.add(news)
    return sure
  }
}
