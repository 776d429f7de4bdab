import { plural } from '../../core/phrases.ts'
import { nameIn } from '../../autofix/apply.ts'
import { formatEdit } from '../../autofix/format.ts'
import { mergeEdits } from '../../autofix/merge.ts'
import { describe } from '../../core/verification/regression.ts'
import type { MatchEntry } from '../../reporters/baseline/entry.ts'
import { getErrorMessage } from '../../core/text.ts'
import type { Schedule } from '../routes/schedule.ts'
import type { Session } from '../session.ts'
import type { RouteResult } from '../targets.ts'
import { findAffected } from './affected.ts'
import { Batches, type Fix, type Fixable } from './batch.ts'
import { Verifier, type Failure } from './verifier.ts'
import { shareRisks } from './risks.ts'
import { needsConfirming, recheck, type Route } from './route.ts'
import type { Workspace } from './workspace.ts'

export interface Fixing {
  /** The routes as they are after the edits. */
  results: RouteResult[]
  /** Each route that an edit fixed, before and after. */
  fixed: [RouteResult, RouteResult][]
  kept: string[]
  refused: string[]
  /** Whether the project's TypeScript took part. Absent if it has none. */
  checkedTypes?: boolean
}

/**
 * Applies edits in passes. A pass takes all edits that merge, and loads only the routes that they fix.
 * Before anything is final, the other routes that they can affect are loaded too. If one has suffered, the work starts over with that route
 * checked in every pass, which shows the edit at fault.
 */
export class Fixer {
  readonly #schedule: Schedule
  readonly #session: Session
  readonly #workspace: Workspace
  readonly #batches: Batches
  readonly #verifier: Verifier
  readonly #watched = new Set<Route>()
  readonly #refused: string[] = []
  #routes: Route[] = []
  #kept: Fix[] = []
  /** TypeScript is slow, so it checks the first pass and the end, and every pass only once the end has failed. */
  #typesEachPass = false
  #hasUncheckedTypes = false

  constructor(schedule: Schedule, workspace: Workspace, known: MatchEntry) {
    const { session } = schedule
    this.#schedule = schedule
    this.#session = session
    this.#workspace = workspace
    this.#batches = new Batches(known, session.options.unsafe)
    this.#verifier = new Verifier(schedule)
  }

  async run(results: RouteResult[]): Promise<Fixing> {
    const allRepeats: RouteResult[] = []
    this.#routes = results.map((each) => ({ result: each, repeats: [], allRepeats, fresh: true }))
    while (!(await this.#fixAll())) {
      this.#workspace.restore()
      this.#kept = []
      this.#routes.forEach((route, index) => Object.assign(route, { result: results[index], fresh: true }))
    }
    this.#workspace.keep()
    await this.#workspace.whenSeen()
    const fixed = new Set(this.#kept.flatMap(({ routes }) => [...routes]))
    return {
      results: this.#routes.map((route) => route.result),
      fixed: this.#routes.flatMap((route, index): [RouteResult, RouteResult][] =>
        fixed.has(route) ? [[results[index]!, route.result]] : [],
      ),
      kept: this.#kept.map(({ fixes }) => `Fixed ${this.#title(fixes)}.`),
      refused: this.#refused,
      checkedTypes: this.#verifier.checksTypes,
    }
  }

  /** Returns false when the types, or a route that no pass had loaded, have suffered. */
  async #fixAll(): Promise<boolean> {
    for (;;) {
      shareRisks(this.#routes.map((route) => route.result))
      const batch = this.#batches.next(this.#routes.filter(({ fresh }) => fresh))
      if (batch.length > 0) {
        await this.#attempt(batch)
        continue
      }
      const stale = this.#routes.filter(({ fresh }) => !fresh)
      if (stale.length === 0) return this.#keepsTypes()
      // Those with an edit in waiting go first, since it will make the others stale again.
      const waiting = stale.filter((each) => this.#batches.openOn(each).length > 0)
      await this.#workspace.whenSeen()
      const checks = await recheck(waiting.length > 0 ? waiting : stale, this.#schedule)
      const regressed = checks.filter(({ regression }) => regression)
      const certain = regressed.find((check) => !needsConfirming(check))
      if (certain) {
        this.#session.progress.say(`${certain.regression!.text} Starting over, to find the edit at fault.`)
        for (const { route } of regressed) this.#watched.add(route)
        return false
      }
      for (const { route, result, regression } of checks) if (!regression) Object.assign(route, { result, fresh: true })
      if (regressed.length === 0) continue
      const routes = regressed.map(({ route }) => route)
      await this.#workspace.withoutEdits(() => this.#repeat(routes, regressed[0]!.regression!.text))
    }
  }

  async #keepsTypes(): Promise<boolean> {
    const failure = this.#hasUncheckedTypes && (await this.#verifier.findTypeFailure(this.#kept))
    if (!failure) return true
    this.#session.progress.say(`${failure.reason} Starting over, to find the edit at fault.`)
    this.#typesEachPass = true
    this.#hasUncheckedTypes = false
    return false
  }

  /** Shows what changes on these routes by itself. */
  async #repeat(routes: Route[], reason: string): Promise<void> {
    this.#session.progress.say(`${reason} Loading it without the edits, in case that was chance.`)
    await this.#workspace.whenSeen()
    for (const { route, result } of await recheck(routes, this.#schedule)) {
      route.repeats.push(result)
      route.allRepeats.push(result)
    }
  }

  async #attempt(batch: Fix[]): Promise<void> {
    await this.#verifier.prepare()
    const { depth } = this.#workspace
    try {
      this.#workspace.apply(formatEdit(this.#session.plugin.project.root, mergeEdits(batch.map(({ edit }) => edit))))
    } catch (error) {
      if (batch.length > 1) return this.#attempt(batch.slice(0, batch.length >> 1))
      return this.#refuse(batch[0]!, 'Skipped', getErrorMessage(error))
    }
    const routes = new Set([...batch.flatMap((fix) => [...fix.routes]), ...this.#watched])
    this.#session.progress.say(`Checking ${plural(batch.length, 'edit')} on ${plural(routes.size, 'route')}…`)
    await this.#workspace.whenSeen()
    const checksTypes = this.#typesEachPass || this.#kept.length === 0
    const mistyped = checksTypes && (await this.#verifier.findTypeFailure(batch))
    const verdict = mistyped || (await this.#verifier.verify(batch, routes))
    if ('results' in verdict) {
      this.#hasUncheckedTypes = !checksTypes
      return this.#keep(batch, verdict.results)
    }

    this.#workspace.restore(depth)
    if (verdict.unconfirmed.length > 0) {
      await this.#repeat(verdict.unconfirmed, verdict.reason)
      return this.#attempt(batch)
    }
    return this.#narrowDown(batch, verdict)
  }

  async #keep(batch: Fix[], results: Map<Route, RouteResult>): Promise<void> {
    const isAffected = await findAffected(this.#session.plugin, batch)
    for (const route of this.#routes) route.fresh = results.has(route) || (route.fresh && !isAffected(route.result))
    for (const [route, now] of results) route.result = now
    this.#kept.push(...batch)
  }

  async #narrowDown(batch: Fix[], { reason, suspects }: Failure): Promise<void> {
    if (batch.length === 1) return this.#refuse(batch[0]!, 'Restored', reason)
    this.#session.progress.say(`${reason} Trying fewer edits.`)
    // The suspects go first, or they would fail again in each pass that the others need.
    const isSplit = suspects.length > 0 && suspects.length < batch.length
    await this.#attempt(isSplit ? suspects : batch.slice(0, batch.length >> 1))
  }

  #refuse(fix: Fix, verb: string, reason: string): void {
    this.#batches.giveUp(fix)
    this.#refused.push(`${verb} the edit for ${this.#title(fix.fixes)}: ${reason}`)
  }

  #title(fixes: Fixable[]): string {
    const [first, ...others] = new Set(fixes.map(({ finding }) => describe(finding)))
    const files = fixes[0]!.edit.files.map(({ path }) => nameIn(this.#session.plugin.project.root, path))
    return `${first}${others.length > 0 ? ` and ${others.length} more` : ''} in ${files.join(' and ')}`
  }
}
